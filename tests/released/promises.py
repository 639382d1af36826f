"""The checks that every release's tests share."""

import io
from pkgutil import resolve_name

import pandas as pd
import pytest
from support import ROOT

from dustbench.study.plan import settings
from dustbench.study.plan.design import design


def assert_holds(now, then):
    """All that was there is there, with its value. A later release may add keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then)


def assert_imports(module, names):
    assert all(resolve_name(f"{module}:{name}") is not None for name in names.split())


def designed(file, scale):
    """The studies of a run that takes this file as the user's config."""
    own = settings.read_user_file(file)
    own["scale"] = own.pop("extends", scale)  # only a scale's file may have that key
    studies = design(settings.load(ROOT, own), {})
    assert set(own.get("studies", ())) <= set(studies)
    assert all((ROOT / peer).exists() for peer in own.get("peers", ()))
    return studies


def compared_whole(cli, results):
    """`compare` shows all the folder's slopes and curves, with their values. Gives how many."""
    table = pd.read_csv(io.StringIO(cli("compare", results, results, "--format", "csv").out))
    slopes, levels = (pd.read_csv(results / f"{name}.csv") for name in ("slopes", "levels"))
    shown = table[table["quantity"] == "slope"]
    assert sorted(shown["old"]) == pytest.approx(sorted(slopes["slope"].dropna()))
    # The rows of "time" pool a method's curves.
    curves = table[~table["quantity"].isin(["slope", "time"])].set_index(["study", "method"])["old"]
    means = levels.groupby(["study", "method"])["level"].agg(
        lambda own: own.prod() ** (1 / len(own))
    )
    assert curves.to_dict() == pytest.approx(means.to_dict())
    return len(shown), len(curves)
