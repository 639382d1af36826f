"""The calls and commands that the manual of 0.3.0 describes, used as it says.

Under commit f1e8e7f this file wrote `0.3.0/answers.json` and `0.3.0/streams`. An answer may change
only where it was wrong, or with a step in the changelog.
"""

import io
import json
import re
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd

import dustbench
from dustbench.cli import main

FROZEN = Path(__file__).parent / "0.3.0"
_T = np.arange(60)
NOISE = np.sin(_T**2.0)
Y = NOISE + np.repeat([0, 6, 2], 20)
COUNTS = np.round(Y + 1)
SPIKED = Y + 40 * np.isin(_T, [7, 31])
WIDE = np.c_[Y, np.cos(_T**2.0) + np.repeat([9, 0, 5], 20), NOISE[::-1]]
LINES = NOISE + np.repeat([0, 60, -40], 20) + np.repeat([1, -1, 2], 20) * _T
_LONG = np.arange(600)
SLOW = np.convolve(np.sin(np.arange(607) ** 2.0), np.ones(8), "valid") + 30 * (_LONG >= 250)


def streamed(y, x=None, **settings):
    """A stream that got its rows in chunks."""
    stream = dustbench.Stream(**settings)
    for start in range(0, len(y), 7):
        stream.append(y[start : start + 7], x=None if x is None else x[start : start + 7])
    return stream


def appended(stream, *chunks):
    for values in chunks:
        stream.append(values)
    return stream


def with_the_former_defaults(function):
    """The changelog's step for 0.4.0: name the model and the penalty that were the defaults."""

    def call(*arguments, **keywords):
        model = arguments[1] if len(arguments) > 1 else keywords.setdefault("model", "gauss")
        if model != "auto" and not keywords.keys() & {"penalty", "n_segments"}:
            keywords["penalty"] = "paper"
        return function(*arguments, **keywords)

    return call


def upgraded(words):
    """The same step, for a command."""
    if words[0] != "segment":
        return words
    model = words[words.index("--model") + 1] if "--model" in words else None
    has_a_penalty = model == "auto" or {"--penalty", "--n-segments"} & set(words)
    return [
        *words,
        *["--model", "gauss"] * (not model),
        *["--penalty", "paper"] * (not has_a_penalty),
    ]


NAMES = {
    "dustbench": dustbench,
    "segment": with_the_former_defaults(dustbench.segment),
    "np": np,
    "pd": pd,
    "t": _T,
    "y": Y,
    "counts": COUNTS,
    "loud": NOISE * np.repeat([1, 20, 1], 20),
    "days": pd.date_range("2024-01-01", periods=60),
    "both": np.c_[Y, Y[::-1]],
    "penalty_path": dustbench.penalty_path,
    "Stream": dustbench.Stream,
    "streamed": streamed,
    "appended": appended,
    "spiked": SPIKED,
    "wide": WIDE,
    "lines": LINES,
    "slow": SLOW,
}
METHODS = "auto dust-fast dust dust-random dust-qn op pelt pelt-ruptures fpop geomfpop binseg"
CALLS = [
    "segment([1, 0, 2, 1, 9, 12, 8, 11], 'poisson')",
    "segment(y=y, model='gauss', penalty=3.5, sigma=2, min_size=4)",
    "segment(y, penalty='bic', progress=lambda done: None)",
    *(f"segment(y, method={method!r}, seed=3)" for method in METHODS.split()),
    "segment(y, method='binseg', n_segments=2)",
    "segment(y, method='dust', trace=True, constraint_choice='random')",
    "segment(pd.Series(np.where(t == 19, np.nan, y), days), missing='drop')",
    "segment(pd.DataFrame(both, columns=['a', 'b']), sigma=[1, 2])",
    "segment(both, method='dust', constraints=(1, 1))",
    "segment(both, method='dust', constraints=2, constraint_choice='nearest')",
    "segment(counts, 'exponential', floor=0.5)",
    "segment(counts + 1, 'geometric')",
    "segment(y > 4, 'bernoulli')",
    "segment(counts, 'binomial', trials=9)",
    "segment(counts, 'negbin', successes=20)",
    "segment(loud, 'variance')",
    "segment(loud, 'meanvar', method='dust-2')",
    "segment(y, 'regression', x=t, sigma=1)",
    "segment(y, 'regression', x=days)",
    "dustbench.segment_many([y, y[:30]], 'gauss', workers=2, penalty=9)",
    "dustbench.segment_many(series=pd.DataFrame(both), model='gauss')",
    "dustbench.Dust(model='l2', min_size=2).fit(signal=y).predict(pen=10)",
    "dustbench.Dust('normal', jump=1).fit_predict(signal=loud, pen=20)",
    "segment(pd.Series(spiked, days), 'robust', penalty='auto')",
    "segment(wide, n_segments=3)",
    "penalty_path(y, max_segments=3)",
    "segment([1, 0, 2, 1, 9, 12, 8, 11], 'poisson', penalty='auto')",
    "segment(y, penalty='AUTO')",
    "segment(y, penalty='BIC')",
    "segment(y, penalty='auto', sigma=1, min_size=4)",
    "segment(slow, penalty='auto')",
    "segment(wide, penalty='auto')",
    "segment(lines, 'regression', x=t, penalty='auto')",
    "dustbench.segment_many([y, slow], 'gauss', penalty='auto')",
    "bool(segment(slow).warnings)",
    "penalty_path(y, 'gauss', penalties=(5, 500), min_size=2)",
    "penalty_path(y=counts, model='poisson', penalties=(3, 1000), max_segments=2)",
    "penalty_path(spiked, 'robust', sigma=1, threshold=4, penalties=(8, 100))",
    "penalty_path(wide, method='pelt', max_segments=3)",
    "penalty_path(y, max_segments=3)[1].changepoints",
    "segment(y, n_segments=1)",
    "segment(y, n_segments=2)",
    "segment(y, n_segments=4, min_size=5)",
    "segment(counts, 'poisson', n_segments=3)",
    # One change gains less than the second does, so no penalty selects two segments.
    "segment(np.sin(t**2.0) + np.repeat([0, 9, 0], [15, 10, 35]), n_segments=2)",
    "segment(spiked, 'robust', n_segments=3)",
    "segment([0, 1, 0, 40, 1, 0, 1, 0, 9, 8, 9, 8, 9, 8], 'robust', sigma=1)",
    "segment(spiked, 'robust', threshold=4, min_size=3)",
    "segment(spiked, 'robust', method='fpop')",
    "segment(np.where(t == 3, np.nan, spiked), 'robust', missing='drop')",
    "dustbench.Dust('l2').fit(y).predict(n_bkps=1)",
    "dustbench.Dust('l2').fit_predict(wide, n_bkps=2)",
    "dustbench.Dust('l2').fit(slow).predict(pen='auto')",
    # In these streams a change has either settled or could still be undone by later data, so
    # better pruning can't alter `settled`.
    "appended(Stream('gauss', penalty=10, sigma=1), [0.2, -0.1, 0.3, 0.0, 9.1, 8.8, 9.2], 9.0)",
    "appended(Stream(penalty=10, sigma=1), y, 7.5)",
    "appended(Stream(penalty=10, sigma=[1, 2, 1]), wide[:1], wide[1], wide[2:])",
    "streamed(y, penalty=10, sigma=0.5, min_size=4)",
    "streamed(counts, model='poisson', penalty=4)",
    "streamed(lines, t, model='regression', penalty=10, sigma=1)",
    "segment(y, weights=1 + t % 3)",
    "segment(counts, 'poisson', exposure=1 + t % 2)",
    "segment(counts, 'binomial', trials=9 + t % 4)",
    "segment(np.where(wide > 9.9, np.nan, wide), missing='hide')",
    "segment(pd.Series(y + 9 * (t % 7 > 4), days), period='1w')",
    "segment(np.exp(y), transform='log')",
    "segment(y, transform='rank')",
    "segment(wide, transform='whiten')",
    "segment(spiked, spikes='drop')",
    "segment(spiked, 'auto')",
]
_JSON = "--format json"
COMMANDS = [
    f"segment flow.csv --column volume --plot flow.png {_JSON}",
    f"segment flow.csv --column 3 --model poisson --method dust --min-size 3 {_JSON}",
    f"segment flow.csv --column volume --column n --sigma 2 --penalty 30 --time none {_JSON}",
    f"segment flow.csv --column n --model binomial --trials 9 --penalty bic {_JSON}",
    f"segment flow.csv --column n --model negbin --successes 20 --time day {_JSON}",
    f"segment flow.csv --column volume --model meanvar --floor 0.1 {_JSON}",
    f"segment flow.csv --column volume --model regression {_JSON}",
    f"segment flow.csv --column volume --model regression --x n {_JSON}",
    f"segment book.xlsx --sheet second --column volume {_JSON}",
    f"segment flow.parquet --column volume {_JSON}",
    "segment odd.csv --encoding cp1250 --delimiter ; --decimal , --header 1 --date-order dmy "
    f"--missing drop {_JSON}",
    f"activity cage.csv --rate 2 --period a=0..20s --period b=20s..1h --plot cage.png {_JSON}",
    f"activity cage.csv --column force --rate 1 --threshold 9 --period-column phase {_JSON}",
    f"segment flow.csv --column volume --penalty auto {_JSON}",
    f"segment flow.csv --column volume --n-segments 2 {_JSON}",
    f"segment spikes.csv --model robust --threshold 4 --plot spikes.png {_JSON}",
    f"segment spikes.csv --model robust --n-segments 3 {_JSON}",
    f"path flow.csv --column volume --max-segments 3 --plot path.png {_JSON}",
    f"path flow.csv --column n --model poisson --penalties 3 1000 --min-size 2 {_JSON}",
    f"path spikes.csv --model robust --sigma 1 --threshold 4 --penalties 8 100 {_JSON}",
    f"segment flow.csv --column volume --weights n --period 5 {_JSON}",
    f"segment spikes.csv --spikes drop --transform rank {_JSON}",
    f"segment cage.csv --by phase --model variance {_JSON}",
    f"path cage.csv --by phase --max-segments 2 {_JSON}",
]


def _text(rows, separator=","):
    return pd.DataFrame(rows).to_csv(index=False, header=False, sep=separator)


LOG = ["day;host;level\n"] + [
    f"{day:%d.%m.%Y};a b;{'NA' if t == 7 else f'{Y[t]:.3f}'.replace('.', ',')}\n"
    for t, day in enumerate(NAMES["days"])
]
#: The command saved `log.npz` after so many lines of that.
LOG_FLAGS, LINES_HELD = "--penalty 10 --sigma 1 --column level --missing drop", 31
#: By the flags of `dustbench stream`, its input. Of several, each goes to a run of its own.
PIPES = {
    "--penalty 10 --sigma 1": [f"level\n# a note\n\n{_text(Y)}7.5\n"],
    "--penalty 10 --sigma 1 2 1 --min-size 2": [_text(WIDE, ";").replace(".", ",")],
    "--model poisson --penalty 4": [_text(COUNTS)],
    "--model regression --penalty 10 --sigma 1": [_text(np.c_[_T / 2, LINES])],
    "--model regression --penalty 12 --sigma 1": [_text(LINES)],
    "--penalty 10 --sigma 0.5 --state": [_text(Y[:35]), _text(Y[35:])],
    LOG_FLAGS: ["".join(LOG)],
}
SUBCOMMANDS = "segment path stream activity reproduce race slopes methods check compare"

#: By the file's name: the arguments of `segment`, and the rows that it held when it was saved.
STREAMS = {
    "empty": ({"y": Y, "penalty": 10, "sigma": 1}, 0),
    "too-short": ({"y": Y, "penalty": 10, "sigma": 1, "min_size": 4}, 2),
    "gauss": ({"y": Y, "penalty": 10, "sigma": 1}, 41),
    "gauss-min-size": ({"y": Y, "penalty": 10, "sigma": 0.5, "min_size": 4}, 42),
    "gauss-columns-3": ({"y": WIDE, "penalty": 10, "sigma": [1, 2, 1]}, 41),
    "gauss-columns-2": ({"y": WIDE[:, :2], "penalty": 10, "sigma": 1}, 15),
    "poisson": ({"y": COUNTS, "model": "poisson", "penalty": 4}, 41),
    "regression": ({"y": LINES, "x": _T, "model": "regression", "penalty": 10, "sigma": 1}, 41),
}
ATTRIBUTES = (
    "breakpoints changepoints cost candidates exact model method penalty min_size sigma floor "
    "threshold outliers"
)


def described(result):
    if isinstance(result, dustbench.Segmentation):
        return _described_segmentation(result)
    if isinstance(result, dustbench.Stream):
        return {"rows": len(result), "settled": result.settled} | described(result.result())
    if isinstance(result, list):
        return [described(item) for item in result]
    return _described_path(result) if isinstance(result, Sequence) else result


def _described_segmentation(result):
    plain = {name: np.asarray(getattr(result, name)).tolist() for name in ATTRIBUTES.split()}
    frame = result.to_frame()
    return plain | {
        "frame": frame.astype(dict.fromkeys(frame.filter(like="label"), str)).to_dict("list")
    }


def _described_path(path):
    """Where in its range an optimum's penalty lies was not promised."""
    frame = path.to_frame()
    for found, row in zip(path, frame.itertuples(), strict=True):
        assert row.penalty_low <= found.penalty <= row.penalty_high
        assert np.isclose(found.cost, row.cost + found.penalty * row.n_segments)
    return {"breakpoints": [found.breakpoints for found in path], "frame": frame.to_dict("list")}


def call(source):
    with patch("dustbench.segment_many", with_the_former_defaults(dustbench.segment_many)):
        return described(eval(source, NAMES))


def write_files(folder):
    flow = pd.DataFrame({"day": NAMES["days"].strftime("%Y-%m-%d"), "volume": Y, "n": COUNTS})
    flow.to_csv(folder / "flow.csv", index=False)
    flow.to_parquet(folder / "flow.parquet")
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        flow[::-1].to_excel(book, sheet_name="first", index=False)
        flow.to_excel(book, sheet_name="second", index=False)
    odd = {"dzień": NAMES["days"].strftime("%d.%m.%Y"), "ilość": np.where(_T == 5, np.nan, Y)}
    pd.DataFrame(odd).to_csv(
        folder / "odd.csv", index=False, sep=";", decimal=",", encoding="cp1250"
    )
    cage = {"force": 50 + NAMES["loud"], "phase": np.repeat(["night", "day"], 30)}
    pd.DataFrame(cage).to_csv(folder / "cage.csv", index=False)
    pd.DataFrame({"level": SPIKED}).to_csv(folder / "spikes.csv", index=False)


def printed(*words):
    with (
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()),
        suppress(SystemExit),
    ):
        assert main(words) == 0
    return out.getvalue()


def command(line, folder):
    words = [str(folder / w) if re.fullmatch(r"[a-z]+\.[a-z]+", w) else w for w in line.split()]
    answer = json.loads(printed(*upgraded(words)))
    for own in (answer, *answer.get("groups", ())):
        if "warnings" in own:  # their wording may change
            own["warnings"] = type(own["warnings"]).__name__
    return answer


def flags(subcommand):
    usage = printed(subcommand, "--help")
    return sorted(set(re.findall(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*", usage)))


def piped(text, *words):
    with patch("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode()))):
        return printed("stream", *words)


def pipe(line, folder):
    """What each run prints. A later run takes its settings from the state."""
    first, *later = PIPES[line]
    state = [str(folder / "state")] if line.endswith("--state") else []
    return [piped(first, *line.split(), *state), *(piped(t, "--state", *state) for t in later)]


def split(name):
    """A saved stream's settings, the rows that it holds, and those that are to come."""
    arguments, held = STREAMS[name]
    data = [arguments[key] for key in ("y", "x") if key in arguments]
    settings = {key: value for key, value in arguments.items() if key not in ("y", "x")}
    return settings, [rows[:held] for rows in data], [rows[held:] for rows in data]


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        write_files(Path(folder))
        answers = {source: call(source) for source in CALLS}
        answers |= {line: command(line, Path(folder)) for line in COMMANDS}
        answers |= {line: pipe(line, Path(folder)) for line in PIPES}
    answers |= {subcommand: flags(subcommand) for subcommand in SUBCOMMANDS.split()}
    entries = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in answers.items())
    (FROZEN / "answers.json").write_text(f"{{\n{entries}\n}}\n", encoding="utf-8")
    for name in STREAMS:
        settings, held, _ = split(name)
        streamed(*held, **settings).save(FROZEN / f"streams/{name}.npz")
    piped("".join(LOG[:LINES_HELD]), *LOG_FLAGS.split(), "--state", str(FROZEN / "streams/log.npz"))
