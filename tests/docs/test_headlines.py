"""The README's figures are those of the stored tables."""

import pandas as pd
import pytest
from support import ROOT

README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").replace("**", "").split())
WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
VECTORS = {"avx2": "AVX2, as on most processors", "avx512f": "AVX-512"}


def stored(name):
    return pd.read_csv(ROOT / "results/reference" / f"{name}.csv")


@pytest.fixture(scope="module")
def claims():
    return stored("claims").set_index("id")


def test_the_tally(claims):
    papers = claims[claims["source"] == "paper"]
    count = papers["verdict"].value_counts()
    better = (papers["for_dust"][papers["verdict"] == "differs"] == "better").sum()
    assert (
        f"Of the paper's {len(papers)} claims, {count['holds']} hold and {count['differs']} differ "
        f"at the full scale, {WORDS[better]} of those in DUST's favour. "
        f"{WORDS[count['inconclusive']].capitalize()} are inconclusive, "
        f"{WORDS[count['depends on the reading']]} depend on the reading, "
        f"and {WORDS[count['not tested at this scale']]} are not tested."
    ) in README


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("{}; {} with both solvers ours", ["speed-poisson-long-as-raced", "speed-poisson-long"]),
        ("{}; {} with both ours", ["speed-gauss-as-raced", "speed-gauss"]),
        ("{}", ["order-in-10-s-as-raced"]),
        ("{}", ["growth-gauss"]),
        ("{}", ["left-closed-form"]),
        ("{} and {}", ["meanvar-work-one", "meanvar-work-two"]),
        ("{} as printed; {} once corrected", ["no-pruning-printed", "no-pruning-gauss"]),
    ],
)
def test_a_claim(claims, cell, names):
    figures = (f"{value:.2g}" for value in claims.loc[names, "measured"])
    assert f"| {cell.format(*figures)} | {claims.loc[names[0], 'verdict']}" in README


def test_the_penalty_factors(claims):
    factors = claims[(claims["source"] == "paper") & claims.index.str.startswith("penalty-scale")]
    differing = (factors["verdict"] == "differs").sum()
    assert f"differs in {WORDS[differing]} models of {WORDS[len(factors)]}" in README


def test_the_speeds():
    speed = stored("speed").query("group in ['against the peer', 'with AVX2 alone']")
    cases = ["gauss, no change", "gauss, segments of 1000"]
    cases += ["jumps-of-5, segments of 100", "jumps-of-5, segments of 10"]
    assert not speed.empty
    for group, rows in speed.groupby("group"):
        vectors = "avx2" if "AVX2" in group else rows["vectors"].iloc[0]
        figures = (f"{value:.2g}" for value in rows.set_index("case").loc[cases, "speed"])
        assert f"| {VECTORS[vectors]} | {' | '.join(figures)} |" in README


def test_the_scores():
    scores = stored("labelled").query("data == 'one column'")
    ours = scores.query("rule == 'model auto'").iloc[0]
    best = scores.query("rule == 'published'")[["cover", "f1"]].max()
    assert f"On {ours['series']} real series" in README
    assert f"scores {ours['cover']:.2f} and {ours['f1']:.2f} by" in README
    assert f"published defaults score {best['cover']:.2f} and {best['f1']:.2f}." in README


def test_the_slow_questions():
    longest = stored("sweep").query("length == 1e6")
    slow = (longest["status"] != "measured").sum()
    assert f"[{slow} of {len(longest)} trial questions]" in README
