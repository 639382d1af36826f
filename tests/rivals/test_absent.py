"""A rival whose package is not installed, as ruptures may not be from Python 3.14 on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

import dustbench
from dustbench.api.methods import METHODS
from dustbench.rivals.discovery import absent_built_ins, find_plugins
from dustbench.study.measure import agreement
from dustbench.study.plan import settings
from dustbench.study.plan.design import design

PLUGIN = """
import dustbench

@dustbench.competitor("mine", packages=["numpy", "absent_package"])
def solve(y, model, penalty):
    import absent_package
"""
ENDS = st.sets(st.integers(1, 59), min_size=1).map(lambda changes: [*sorted(changes), 60])


def test_a_built_in_wrapper_is_listed_and_runs_nowhere(own_registry, cli):
    METHODS["pelt-ruptures"] = METHODS["pelt-ruptures"]._replace(packages=("absent_package",))
    with pytest.raises(ValueError, match="It needs: Python package absent_package"):
        dustbench.segment([1, 2, 3], method="pelt-ruptures")
    assert "pelt-ruptures is not installed" in cli("methods").out
    absent = absent_built_ins()
    assert list(absent) == ["pelt-ruptures"]
    methods = design(settings.load(ROOT, {}), absent)["time_vs_length"].methods
    assert "pelt" in methods
    assert "pelt-ruptures" not in methods


def test_a_plugin_says_what_it_needs(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    rival = find_plugins([tmp_path / "mine.py"], timeout=600).rivals["mine"]
    assert rival.missing == "Python package absent_package"
    with pytest.raises(ValueError, match="names to import"):
        dustbench.competitor("mine", packages=["scikit-learn"])


@given(truth=ENDS, found=ENDS, margin=st.integers(1, 12))
def test_our_scores_are_those_of_ruptures(truth, found, margin):
    theirs = pytest.importorskip("ruptures.metrics")
    assert np.isclose(agreement.rand_index(truth, found), theirs.randindex(truth, found))
    assert agreement.hausdorff(truth, found) == theirs.hausdorff(truth, found)
    for own in (found, [60]):
        expected = theirs.precision_recall(truth, own, margin=margin)
        assert agreement.precision_and_recall(truth, own, margin) == expected
