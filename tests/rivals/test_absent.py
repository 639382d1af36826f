"""A rival whose package is not installed, as ruptures may not be from Python 3.14 on."""

import pytest
from support import ROOT

import dustbench
from dustbench.api.methods import METHODS
from dustbench.rivals.discovery import absent_built_ins, find_plugins
from dustbench.study.plan import settings
from dustbench.study.plan.design import design

PLUGIN = """
import dustbench

@dustbench.competitor("mine", packages=["numpy", "absent_package"])
def solve(y, model, penalty):
    import absent_package
"""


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
