"""What a run learned, in sentences computed from its tables."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from dustbench.study.analyse import verdicts
from dustbench.study.analyse.collect import NOT_INSTALLED
from dustbench.study.analyse.regress import select
from dustbench.study.detection.contenders import AUTO, DEFAULT, NO_CHANGE, OURS
from dustbench.study.numbers import number

_VERBS = {
    verdicts.HOLDS: ("holds", "hold"),
    verdicts.DIFFERS: ("differs", "differ"),
    verdicts.INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    verdicts.OPEN_TO_READING: ("depends on the reading", "depend on the reading"),
    verdicts.NOT_TESTED: ("is not tested", "are not tested"),
}
_RACES = {"speed-poisson-long": "Poisson", "speed-gauss": "Gaussian"}


def findings(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    return [
        *(_on_the_paper(tables) if "claims" in tables else ()),
        *_fastest(tables["fastest"]),
        *(_labelled(tables["labelled"]) if "labelled" in tables else ()),
        *_rivals(tables["rivals"], has_claims="claims" in tables),
    ]


def _on_the_paper(tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    claims = tables["claims"].set_index("id")
    yield from _tally(select(claims, source=verdicts.PAPER))
    yield from _races(claims[claims["verdict"] != verdicts.NOT_TESTED])
    yield from _growth(select(tables["slopes"], study="candidates_vs_length", method="dust"))


def _fastest(table: pd.DataFrame) -> Iterator[str]:
    for study, rows in table.groupby("study", sort=False):
        longest = rows["length"].max()
        winners = select(rows, length=longest).query("method == fastest")["method"].value_counts()
        wins = [f"{method} on {count}" for method, count in winners.items()]
        yield (
            f"Of the {winners.sum()} kinds of series in the study {study}, at n = "
            f"{number(float(longest))}, the fastest method is {_listed(wins)}."
        )


def _tally(claims: pd.DataFrame) -> Iterator[str]:
    counts = claims["verdict"].value_counts()
    parts = [
        f"{counts[v]} {verbs[int(counts[v] > 1)]}" for v, verbs in _VERBS.items() if v in counts
    ]
    better = (claims["for_dust"] == "better").sum()
    direction = f" In {better} of those that differ, DUST does better than claimed."
    yield f"Of the paper's {len(claims)} claims, {_listed(parts)}.{direction if better else ''}"


def _races(claims: pd.DataFrame) -> Iterator[str]:
    for name, data in _RACES.items():
        parts = []
        if (raced := f"{name}-as-raced") in claims.index:
            row = claims.loc[raced]
            rival = row["methods"].split()[-1].removeprefix("r-")
            parts.append(f"the authors' package runs at {_times(row)} the speed of {rival}")
        if name in claims.index:
            speed = "that" if parts else "the speed"
            parts.append(f"our DUST runs at {_times(claims.loc[name])} {speed} of our FPOP")
        if parts:
            text = f"On 1e6 {data} points, {', and '.join(parts)}."
            yield f"{text} The paper says {claims.filter(like=name, axis=0)['paper'].iloc[0]}."


def _times(row: pd.Series) -> str:
    return f"{number(row['measured'], 2)} times"


def _growth(slopes: pd.DataFrame) -> Iterator[str]:
    tested = slopes.dropna(subset="describes")
    if len(tested):
        alphas = " to ".join(
            dict.fromkeys(number(a, 2) for a in tested["slope"].agg(["min", "max"]))
        )
        bent, nearer = tested["curvature_p"] < 0.05, tested["log_misfit"] < tested["misfit"]
        yield (
            f"Up to n = {number(tested['fit_to'].max())}, the candidates left fit n^α with "
            f"α = {alphas}. That power law fails a test of curvature in {bent.sum()} of "
            f"{len(tested)} models, and a + b log n is the closer fit in {nearer.sum()}."
        )


def _labelled(summary: pd.DataFrame) -> Iterator[str]:
    ours, nothing = (
        select(summary, method=method, rule=rule).iloc[0]
        for method, rule in ((OURS, AUTO), (NO_CHANGE, DEFAULT))
    )
    yield (
        f"On {ours['series']} real series with {ours['data']}, our automatic penalty scores a "
        f"cover of {number(ours['cover'], 2)} and an F1 of {number(ours['f1'], 2)}. No change at "
        f"all scores {number(nothing['cover'], 2)} and {number(nothing['f1'], 2)}."
    )


def _rivals(rivals: pd.DataFrame, has_claims: bool) -> Iterator[str]:
    for row in rivals[rivals["misses"] > 0].itertuples():
        yield (
            f"{row.method} missed the optimum on {row.misses} of {row.checked} series, "
            f"in {_listed(row.missed_in.split())}, by up to {number(row.worst_miss)}."
        )
    if absent := list(select(rivals, status=NOT_INSTALLED)["method"]):
        untested = " The claims that race them are not tested." if has_claims else ""
        yield f"Not installed: {_listed(absent)}.{untested}"


def _listed(parts: Iterable[str]) -> str:
    *first, last = parts or ["none is judged"]
    return f"{', '.join(first)} and {last}" if first else last
