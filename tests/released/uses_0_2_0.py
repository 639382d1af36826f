"""What the manual of 0.2.0 offers beyond 0.1.0, used as it says.

Under commit 42bc435 this file wrote `answers.json`, `objects.pickle` and `streams` in 0.2.0.
Neither it nor they may be changed to suit a later release, but for a result that was wrong.
"""

import io
import json
import pickle
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd
import uses
import yaml
from uses import COUNTS, NOISE, Y

import dustbench
from dustbench.study.plan.simulate import Simulation

FROZEN = Path(__file__).parent / "0.2.0"
_T = np.arange(60)
SPIKED = Y + 40 * np.isin(_T, [7, 31])
# Unlike 0.1.0's two columns these are not mirror images, under which segmentations would tie.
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


NAMES = uses.NAMES | {
    "penalty_path": dustbench.penalty_path,
    "Stream": dustbench.Stream,
    "streamed": streamed,
    "appended": appended,
    "spiked": SPIKED,
    "wide": WIDE,
    "lines": LINES,
    "slow": SLOW,
}
PICKLED = [
    "segment(pd.Series(spiked, days), 'robust', penalty='auto')",
    "segment(wide, n_segments=3)",
    "penalty_path(y, max_segments=3)",
]
CALLS = [
    *PICKLED,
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
]
_JSON = "--format json"
COMMANDS = [
    f"segment flow.csv --column volume --penalty auto {_JSON}",
    f"segment flow.csv --column volume --n-segments 2 {_JSON}",
    f"segment spikes.csv --model robust --threshold 4 --plot spikes.png {_JSON}",
    f"segment spikes.csv --model robust --n-segments 3 {_JSON}",
    f"path flow.csv --column volume --max-segments 3 --plot path.png {_JSON}",
    f"path flow.csv --column n --model poisson --penalties 3 1000 --min-size 2 {_JSON}",
    f"path spikes.csv --model robust --sigma 1 --threshold 4 --penalties 8 100 {_JSON}",
]


def _text(rows, separator=","):
    return pd.DataFrame(rows).to_csv(index=False, header=False, sep=separator)


#: By the flags of `dustbench stream`, its input. Of several, each goes to a run of its own.
PIPES = {
    "--penalty 10 --sigma 1": [f"level\n# a note\n\n{_text(Y)}7.5\n"],
    "--penalty 10 --sigma 1 2 1 --min-size 2": [_text(WIDE, ";").replace(".", ",")],
    "--model poisson --penalty 4": [_text(COUNTS)],
    "--model regression --penalty 10 --sigma 1": [_text(np.c_[_T / 2, LINES])],
    "--model regression --penalty 12 --sigma 1": [_text(LINES)],
    "--penalty 10 --sigma 0.5 --state": [_text(Y[:35]), _text(Y[35:])],
}
SUBCOMMANDS = [*uses.SUBCOMMANDS, "path", "stream"]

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

#: (model, seed, length, segment length, repeat, dimension), with the simulations of its config.
SERIES = [
    ("gauss", 2025, 1000, 1000, 0, 1),  # no change
    ("gauss", 2025, 1000, 100, 1, 1),  # 9 changes
    ("gauss", 2025, 1000, 334, 0, 1),  # 2 changes, and a shorter last segment
    ("gauss", 1, 500, 100, 1, 3),
    ("poisson", 2025, 1250, 500, 2, 1),  # segment_lengths: [500]
    ("poisson", 2025, 500, 50, 0, 2),
    *(
        (model, 2025, 2000, 400, 0, 1)
        for model in (
            *("exponential", "geometric", "bernoulli", "binomial", "negbin", "variance"),
            *("meanvar", "regression"),
        )
    ),
]


def described(result):
    if isinstance(result, dustbench.Segmentation):
        return uses.described(result) | {"threshold": result.threshold, "outliers": result.outliers}
    if isinstance(result, dustbench.Stream):
        return {"rows": len(result), "settled": result.settled} | described(result.result())
    if isinstance(result, list):
        return [described(item) for item in result]
    return _described_path(result) if isinstance(result, Sequence) else result


def _described_path(path):
    """Where in its range an optimum's penalty lies was not promised."""
    frame = path.to_frame()
    for found, row in zip(path, frame.itertuples(), strict=True):
        assert row.penalty_low <= found.penalty <= row.penalty_high
        assert np.isclose(found.cost, row.cost + found.penalty * row.n_segments)
    return {"breakpoints": [found.breakpoints for found in path], "frame": frame.to_dict("list")}


def call(source):
    return described(eval(source, NAMES))


def command(line, folder):
    uses.write_files(folder)
    pd.DataFrame({"level": SPIKED}).to_csv(folder / "spikes.csv", index=False)
    answer = uses.command(line, folder)
    if "warnings" in answer:  # their wording may change
        answer["warnings"] = type(answer["warnings"]).__name__
    return answer


def piped(text, *words):
    with patch("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode()))):
        return uses.printed("stream", *words)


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


def checksum(model, *coordinates):
    config = yaml.safe_load((FROZEN / "config/config.yaml").read_text(encoding="utf-8"))
    series = Simulation(model, **config["simulations"][model]).series(*coordinates)
    # The weights make it depend on the order. A hash would also depend on the last bits.
    return [*series.shape, float(series.ravel() @ np.cos(np.arange(series.size)))]


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        answers = {source: call(source) for source in CALLS}
        answers |= {line: command(line, Path(folder)) for line in COMMANDS}
        answers |= {line: pipe(line, Path(folder)) for line in PIPES}
    answers |= {subcommand: uses.flags(subcommand) for subcommand in SUBCOMMANDS}
    answers |= {str(series): checksum(*series) for series in SERIES}
    entries = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in answers.items())
    (FROZEN / "answers.json").write_text(f"{{\n{entries}\n}}\n", encoding="utf-8")
    (FROZEN / "objects.pickle").write_bytes(pickle.dumps([eval(s, NAMES) for s in PICKLED]))
    for name in STREAMS:
        settings, held, _ = split(name)
        streamed(*held, **settings).save(FROZEN / f"streams/{name}.npz")
