"""What the manual of 0.1.0 offers, used as it says.

`0.1.0/answers.json` is what this file printed under commit 2cbec60. Neither may be changed to
suit a later release, but for a result that was wrong.
"""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import dustbench
from dustbench.cli import main

FROZEN = Path(__file__).parent / "0.1.0"
_T = np.arange(60)
NOISE = np.sin(_T**2.0)
Y = NOISE + np.repeat([0, 6, 2], 20)
COUNTS = np.round(Y + 1)
NAMES = {
    "dustbench": dustbench,
    "segment": dustbench.segment,
    "np": np,
    "pd": pd,
    "t": _T,
    "y": Y,
    "counts": COUNTS,
    "loud": NOISE * np.repeat([1, 20, 1], 20),
    "days": pd.date_range("2024-01-01", periods=60),
    "both": np.c_[Y, Y[::-1]],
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
]
SUBCOMMANDS = ["segment", "activity", "reproduce", "methods", "check", "compare"]
ATTRIBUTES = (
    "breakpoints changepoints cost candidates exact model method penalty min_size sigma floor"
)


def described(result):
    if isinstance(result, list):
        return [described(item) for item in result]
    if not isinstance(result, dustbench.Segmentation):
        return result
    plain = {name: np.asarray(getattr(result, name)).tolist() for name in ATTRIBUTES.split()}
    frame = result.to_frame()
    return plain | {
        "frame": frame.astype(dict.fromkeys(frame.filter(like="label"), str)).to_dict("list")
    }


def call(source):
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
    return json.loads(printed(*words))


def flags(subcommand):
    usage = printed(subcommand, "--help")
    return sorted(set(re.findall(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*", usage)))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        write_files(Path(folder))
        answers = {source: call(source) for source in CALLS}
        answers |= {line: command(line, Path(folder)) for line in COMMANDS}
        answers |= {subcommand: flags(subcommand) for subcommand in SUBCOMMANDS}
    print(
        "{",
        ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in answers.items()),
        "}",
        sep="\n",
    )
