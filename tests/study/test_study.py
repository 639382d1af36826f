"""The config, the statistics and the packaging."""

import tomllib

import numpy as np
import pandas as pd
import pytest
import yaml
from snakemake.cli import parse_config
from support import ROOT

from dustbench.study import tables
from dustbench.study.analyse.claims import verdict
from dustbench.study.analyse.regress import log_log
from dustbench.study.analyse.timing import against_dust, longest_series
from dustbench.study.intervals import Estimate
from dustbench.study.plan import settings
from dustbench.study.plan.design import design


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"modles": ["gauss"]}, "'modles'.*'models'"),
        ({"scale": "huge"}, "'huge'"),
        ({"models": ["gaus"]}, "'gaus'"),
        ({"methods": ["dsut"]}, "'dsut'"),
        ({"only": ["time"]}, "'time'"),
        ({"max_length": 2}, "no study"),
        ({"studies": {"accuracy": {"repeat": 2}}}, "accuracy.*'repeat'"),
        ({"studies": {"accuracy": {"lengths": [1.5]}}}, "accuracy.lengths"),
        ({"simulations": {"poisson": {"options": {"sigma": 1}}}}, "poisson.*sigma"),
        ({"claims": {"growth": {"of": {"method": "dust-fast"}}}}, "growth.of.method"),
    ],
)
def test_a_wrong_config_is_refused_by_name(config, message):
    with pytest.raises(ValueError, match=message):
        design(settings.load(ROOT, config), {})


def test_numbers_may_come_as_text_and_names_stay_text():
    config = {
        "studies": {"accuracy": {"repeats": "3", "lengths": ["1e3"]}},
        "recordings": {"cage": {"file": "1", "sheet": "2024"}},
    }
    loaded = settings.load(ROOT, config)
    assert design(loaded, {})["accuracy"].lengths == [1000]
    assert loaded["recordings"] == config["recordings"]


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(2, 3, "holds"), (5, 6, "differs"), (3, 5, "not tested"), (np.nan, np.nan, "not tested")],
)
def test_verdicts(low, high, expected):
    assert verdict(Estimate(3, low, high), 1, 4).startswith(expected)


def test_slope_intervals_cover_the_truth_under_unequal_variance():
    rng, x = np.random.default_rng(0), np.geomspace(10, 1e6, 40)
    noise = np.abs(np.linspace(-1, 1, 40)) ** 3
    fits = (log_log(x, x**1.2 * np.exp(rng.normal(0, noise))) for _ in range(400))
    covered = [low < 1.2 < high for low, high in (fit.conf_int()[1] for fit in fits)]
    assert 0.92 < np.mean(covered) < 0.99


def test_break_even_and_longest_series_on_known_curves():
    curves = {"dust": lambda n: 1e-6 * n, "op": lambda n: 2e-9 * n**2}
    place = {"study": "s", "model": "gauss", "metric": "seconds", "status": "ok", "dimension": 1}
    place |= {"regime": "no change", "penalty_factor": 2, "constraints": 0}
    rng = np.random.default_rng(0)
    runs = pd.DataFrame(
        place | {"method": name, "length": n, "repeat": i, "seconds": f(n) * rng.normal(1, 0.001)}
        for name, f in curves.items()
        for n in (10, 100, 1000, 10_000)
        for i in range(3)
    )
    entries = {"s": {"target_seconds": 0.2}}
    op = against_dust(runs, entries).iloc[0]
    assert op["break_even"] == 1000
    assert op[["slope_difference", "dust_speed"]].tolist() == pytest.approx([1, 20], rel=0.01)
    assert longest_series(runs, entries)["length"].tolist() == pytest.approx([2e5, 1e4], rel=0.01)


def test_a_table_of_a_later_format_is_refused(tmp_path):
    table = pd.DataFrame({"a": [1]})
    table.attrs["format_version"] = 2
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(ValueError, match="format version 2"):
        tables.read(tmp_path / "t.parquet")


def test_the_conda_environment_agrees_with_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {"pip", f"python{project['requires-python']}", *project["dependencies"]}
    assert set(packages) == expected
    assert pip == {"pip": ["--editable .[peers]"]}


def test_words_on_the_command_line_mean_what_they_do_in_a_file():
    words = ["max_length=null", "only=null", "studies={accuracy: {rivals: false, baseline: no}}"]
    loaded = settings.load(ROOT, parse_config(words))
    assert (loaded["max_length"], loaded["only"]) == (None, None)
    assert loaded["studies"]["accuracy"]["rivals"] is False
    assert loaded["studies"]["accuracy"]["baseline"] == "no"
    with pytest.raises(ValueError, match="max_length"):
        settings.load(ROOT, parse_config(["max_length=nil"]))
