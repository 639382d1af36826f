"""The config and the packaging."""

import tomllib

import pandas as pd
import pytest
import yaml
from snakemake.cli import parse_config
from support import ROOT

from dustbench.study import tables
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
        ({"studies": {"accuracy": {"repeats": {"gaus": 2}}}}, "accuracy, repeats.*'gaus'"),
        ({"studies": {"accuracy": {"bracket": {"gauss": ["dust"]}}}}, "needs.*target_seconds"),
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
    assert design(loaded, {})["accuracy"].lengths["gauss"] == [1000]
    assert loaded["recordings"] == config["recordings"]


@pytest.mark.parametrize("scale", ["smoke", "standard", "full", "paper"])
def test_every_timing_is_spread_over_processes(scale):
    for study in design(settings.load(ROOT, {"scale": scale}), {}).values():
        shards = {}
        for shard in range(study.shards if study.metric == "seconds" else 0):
            for cell in study.cells(shard):
                shards.setdefault(cell._replace(repeat=0), set()).add(shard)
        assert all(len(own) >= min(study.repeats[c.model], 20) for c, own in shards.items())
        if shards:  # an interval needs two
            has_slopes = study.name.endswith("time_vs_length")
            needed = list(study.repeats)[: None if has_slopes else 1]
            assert all(study.repeats[model] > 1 for model in needed)


def test_the_full_scale_has_the_series_of_the_standard_one():
    loaded = [settings.load(ROOT, {"scale": scale}) for scale in ("standard", "full")]
    standard, full = (design(one, {})["candidates_vs_length"] for one in loaded)
    assert full.seed == standard.seed
    assert full.repeats["gauss"] > standard.repeats["gauss"] > full.repeats["negbin"] > 1


def test_a_table_of_a_later_format_is_refused(tmp_path):
    table = pd.DataFrame({"a": [1]})
    table.attrs["format_version"] = 2
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(ValueError, match="format version 2"):
        tables.read(tmp_path / "t.parquet")


def test_the_conda_environment_agrees_with_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    python, *from_conda, pip, from_pip = environment["dependencies"]
    assert python.startswith(f"python{project['requires-python']}")
    assert (pip, from_pip["pip"].pop()) == ("pip", "--editable .[peers]")
    listed = {line.replace("-base", "") for line in [*from_conda, *from_pip["pip"]]}
    # conda-forge has its own builds for Intel Macs.
    needed = [line for line in project["dependencies"] if "darwin" not in line]
    assert listed == {line.partition(";")[0] for line in needed}


def test_words_on_the_command_line_mean_what_they_do_in_a_file():
    words = ["max_length=null", "only=null", "studies={accuracy: {rivals: false, baseline: no}}"]
    loaded = settings.load(ROOT, parse_config(words))
    assert (loaded["max_length"], loaded["only"]) == (None, None)
    assert loaded["studies"]["accuracy"]["rivals"] is False
    assert loaded["studies"]["accuracy"]["baseline"] == "no"
    with pytest.raises(ValueError, match="max_length"):
        settings.load(ROOT, parse_config(["max_length=nil"]))
