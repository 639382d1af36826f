"""The verdicts on the paper's claims, counted, in sentences."""

from collections.abc import Iterable, Iterator

import pandas as pd

from dustbench.study.analyse import verdicts

_VERBS = {
    verdicts.HOLDS: ("holds", "hold"),
    verdicts.DIFFERS: ("differs", "differ"),
    verdicts.INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    verdicts.OPEN_TO_READING: ("depends on the reading", "depend on the reading"),
    verdicts.NOT_TESTED: ("is not tested", "are not tested"),
}


def tally(claims: pd.DataFrame) -> Iterator[str]:
    """A verdict that stands in for a race is counted apart."""
    papers = claims[claims["source"] == verdicts.PAPER]
    stands_in = papers["stand_in_verdict"].isin(_VERBS)
    own, apart = papers[~stands_in], papers[stands_in]
    parts = _counted(own["verdict"])
    if len(apart):
        parts.append(f"{len(apart)} {'needs' if len(apart) == 1 else 'need'} its R packages")
    better = (own["for_dust"] == "better").sum()
    direction = f" In {better} of those that differ, DUST does better than claimed."
    yield f"Of the paper's {len(papers)} claims, {listed(parts)}.{direction if better else ''}"
    if len(apart):
        yield (
            "Like for like, with our own solvers in place of those packages, "
            f"{listed(_counted(apart['stand_in_verdict']))}. "
            "That is no verdict on the races that the paper ran."
        )


def _counted(outcomes: pd.Series) -> list[str]:
    counts = outcomes.value_counts()
    return [
        f"{counts[v]} {verbs[int(counts[v] > 1)]}" for v, verbs in _VERBS.items() if v in counts
    ]


def listed(parts: Iterable[str]) -> str:
    *first, last = parts or ["none is judged"]
    return f"{', '.join(first)} and {last}" if first else last
