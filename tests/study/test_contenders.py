"""Contenders, methods that tune themselves or draw lots, and what a simulation passes on."""

import numpy as np
import pytest
from experiments import designed, plug_in, scored
from support import ROOT, needs_r

import dustbench
from dustbench.study.analyse.collect import failures
from dustbench.study.plan import settings, views
from dustbench.study.plan.design import design

pytestmark = pytest.mark.usefixtures("own_registry")
RANDOM = """
import random
import numba
import numpy as np
import dustbench

compiled = numba.njit(lambda n: np.random.randint(1, n))

@dustbench.competitor("lots", parameters={"by": ["rng", "numpy", "python", "numba"]})
def solve(y, rng, by):
    n = len(y)
    draws = {"rng": rng.integers(1, n), "numpy": np.random.randint(1, n)}
    draws |= {"python": random.randrange(1, n), "numba": compiled(n)}
    return [draws[by], n]
"""
R_RANDOM = """
#| name: lots
solve <- function(y) c(sample(length(y) - 1, 1), length(y))
"""
WEIGHTED = """
import numpy as np
import dustbench

@dustbench.simulation("gusts", options={"sigma": 1})
def gusts(rng, n):
    signal, sigma = 6.0 * (np.arange(n) >= 100), np.where(np.arange(n) % 50 == 25, 90.0, 1)
    return rng.normal(signal, sigma), [100, n], signal, {"weights": sigma**-2}

@dustbench.competitor("lightest")
def lightest(y, weights):
    return [weights.argmin(), len(y)]

@dustbench.score("height")
def height(signal, y, truth):
    return signal[truth[0]] + 0 * y[0]
"""


def answers_of(runs):
    return [list(own) for own in runs["changepoints"]]


@pytest.mark.parametrize(
    "keywords",
    [
        {"method": "dust", "penalty": "bic"},
        {"method": "pelt", "penalty": 3, "min_size": 20},
        {"model": "robust", "penalty": "paper"},
        {"model": "meanvar", "penalty": "paper"},
        {"model": "auto"},
        {"n_segments": 7},
    ],
)
def test_a_contender_answers_as_segment_does_and_once_for_all_penalties(tmp_path, keywords):
    arguments = {"config": {"contenders": {"mine": keywords}}, "changes": [4], "repeats": 3}
    arguments |= {"methods": ["dust", "op", "mine"], "penalties": [0.5, 2]}
    runs, means = scored(tmp_path, **arguments)
    study, _ = designed(**arguments)
    known = {"sigma": 1} if keywords.get("model") in (None, "robust") else {}
    series = [study.draw(cell).y for cell in study.cells(0) if cell.penalty_factor == 2]
    expected = [dustbench.segment(y, **known, **keywords).changepoints for y in series]
    assert answers_of(runs.query("method == 'mine'")) == expected
    assert list(means.query("method == 'dust'")["penalty"]) == ["0.5 log n", "2 log n"]
    (own,) = means.query("method == 'mine'").itertuples()
    assert own.penalty in (str(keywords.get("penalty")), "auto", "7 segments")


@pytest.mark.parametrize(
    ("contenders", "message"),
    [
        ({"mine": {"pnalty": 3}}, "Did you mean 'penalty'"),
        ({"mine": {"penalty": "bci"}}, "contenders.mine.penalty"),
        ({"mine": {"method": "dsut"}}, "Did you mean 'dust'"),
        ({"mine": {"model": "gaus"}}, "Did you mean 'gauss'"),
        ({"mine": {"method": "fpop", "min_size": 5}}, "fpop takes no min_size"),
        ({"mine": {"model": "poisson", "sigma": 1}}, "poisson takes no sigma"),
        ({"mine": {"penalty": "path"}}, "needs the metric seconds"),
        ({"mine": {"method": "fpop", "model": "meanvar"}}, "mine takes none of its series"),
        ({"mine": {}, "pelt": {}}, "pelt is a method already"),
    ],
)
def test_a_wrong_contender_is_refused(contenders, message):
    with pytest.raises(ValueError, match=message):
        designed(None, {"contenders": contenders}, methods=["dust", "mine"])


@pytest.mark.parametrize("method", ["geomfpop", "dust-random"])
def test_a_method_of_ours_that_draws_lots_is_seeded_by_its_repeat(method):
    study, _ = designed(methods=[method], repeats=3)
    asked = [study.arguments(cell, method, 0, study.draw(cell)) for cell in study.cells(0)]
    assert [own["seed"] for own in asked] == [0, 1, 2]


def test_the_schema_has_every_keyword_of_segment():
    schema = settings.read_user_file(ROOT / "workflow/schemas/config.schema.yaml")
    keys = schema["$defs"]["contenders"]["additionalProperties"]["properties"].keys()
    of_the_series = {"x", "weights", "exposure", "progress"}
    assert keys - {"model", "told"} == dustbench.segment.__kwdefaults__.keys() - of_the_series


def test_a_study_in_which_no_run_finishes_still_has_its_scores_columns(tmp_path):
    config = {"contenders": {"logs": {"transform": "log"}}}
    runs, means = scored(tmp_path, None, config, methods=["logs"], scores=["all_right"])
    assert runs["all_right"].isna().all()
    assert means["repeats"].item() == 0


def test_a_refusal_is_that_runs_failure(tmp_path):
    config = {"contenders": {"logs": {"transform": "log"}}}
    config["simulations"] = {"high": {"model": "gauss", "values": [2.9], "options": {"sigma": 1}}}
    runs, means = scored(tmp_path, None, config, models=["high"], methods=["logs"], repeats=12)
    study, _ = designed(None, config, models=["high"], repeats=12)
    is_positive = [study.draw(cell).y.min() > 0 for cell in study.cells(0)]
    assert list(runs["status"] == "ok") == is_positive
    assert 0 < means["repeats"].item() == sum(is_positive) < 12
    assert "of 12 runs failed: " in means["note"].item()
    assert failures(runs)["runs"].sum() == 12 - sum(is_positive)


@pytest.mark.parametrize(
    ("solve", "tunes_itself"),
    [
        (lambda y: [len(y)], True),
        (lambda y, model, rng: [len(y) + 0 * rng.integers(9)], True),
        (lambda y, model, intervals=9: [len(y) + intervals - 9], True),
        (lambda data, family, beta: [len(data) + beta - 7], False),
        (lambda y, penalty: [len(y) + penalty - 7], False),
        (lambda y, model, rng, *, penalty: [len(y) + penalty - 7], False),
        (lambda *all_three: [len(all_three[0]) + all_three[2] - 7], False),
    ],
)
def test_a_solver_gets_what_it_asks_for(solve, tunes_itself):
    dustbench.competitor("mine")(solve)
    found = dustbench.segment([1, 2, 3], method="mine", penalty=7)
    assert (found.breakpoints, found.exact) == ([3], not tunes_itself)


@pytest.mark.parametrize(
    ("text", "name"), [(RANDOM, "lots.py"), pytest.param(R_RANDOM, "lots.R", marks=needs_r)]
)
def test_a_random_method_repeats_itself_but_not_on_the_next_series(tmp_path, text, name):
    found = plug_in(tmp_path, text, name)
    dustbench.load_plugin(tmp_path / name)
    entry = {"methods": ["lots"], "repeats": 4, "penalties": [1, 2]}
    first, second, other = (
        scored(tmp_path, found, {"seed": seed}, **entry)[0] for seed in (1, 1, 2)
    )
    assert answers_of(first) == answers_of(second) != answers_of(other)
    for _, own in first.groupby("method"):
        assert len(own) == len(np.unique(answers_of(own))) == 4


def test_weights_reach_those_that_take_them_and_the_signal_reaches_a_score(tmp_path):
    found, config = plug_in(tmp_path, WEIGHTED), {"contenders": {"blind": {"told": "nothing"}}}
    methods = ["dust-fast", "pelt", "dust", "blind", "lightest"]
    runs, means = scored(tmp_path, found, config, models=["gusts"], methods=methods, repeats=3)
    means = means.set_index("method")
    assert list(means["false_alarm"]) == [0, 0, 1, 1, 1]
    assert means.at["dust", "note"] == "not given the weights"
    assert answers_of(runs.query("method == 'lightest'")) == [[25]] * 3
    assert set(means["height"]) == {6}


@pytest.mark.parametrize("model", ["gauss", "exponential", "geometric", "binomial", "negbin"])
def test_a_signal_is_the_mean_of_its_series(model):
    study, _ = designed(metric="accuracy", models=[model], changes=[1], lengths=[100_000])
    y, _, signal, _ = study.draw(next(study.cells(0)))
    assert y.reshape(2, -1).mean(axis=1) == pytest.approx(signal[[0, -1]], rel=0.02, abs=0.02)


def test_hindsight_is_the_best_of_each_series(tmp_path):
    entry = {"models": ["teeth10"], "lengths": ["own"], "repeats": 3}
    runs, means = scored(tmp_path, rules=["bic", "hindsight"], **entry)
    f1 = means.set_index("penalty")["f1"]
    assert f1["hindsight"] == pytest.approx(runs.groupby("repeat")["f1"].max().mean())
    assert f1["hindsight"] >= f1["bic"] > f1["2 log n"]


def test_a_margin_may_be_points_or_a_share_of_the_length(tmp_path):
    late = "import dustbench\ndustbench.competitor('late')(lambda y: [162, len(y)])"
    found = plug_in(tmp_path, late)
    for margin, recall in ((None, 0), (12, 1), (11, 0), (0.05, 1), ({"gauss": 0.03}, 0)):
        given = {} if margin is None else {"margin": margin}
        _, means = scored(tmp_path, found, methods=["late"], changes=[1], **given)
        assert means["recall"].item() == recall


@pytest.mark.parametrize(
    ("decorator", "function", "message"),
    [
        ("'s'", "found: 1 / 0", "'s' fails on the answer of dust .* ZeroDivisionError"),
        ("'s'", "found: found", "not a number"),
        ("'s', bounds=(0, 1)", "found: 2", "outside its bounds"),
        ("'s'", "fonud: 1", "Did you mean 'found'"),
        ("'s', better='less'", "found: 1", "Choose from: lower, higher"),
        ("'cost'", "found: 1", "'cost'.* is taken"),
    ],
)
def test_a_mistake_in_a_score_is_named(tmp_path, decorator, function, message):
    text = f"import dustbench\ndustbench.score({decorator})(lambda {function})"
    with pytest.raises(ValueError, match=message):
        scored(tmp_path, plug_in(tmp_path, text))


def test_a_users_names_do_not_reach_into_our_own_studies(tmp_path):
    text = (
        "import dustbench\ndustbench.competitor('mine', parameters={'rho': [1]})(lambda y, rho: 1)"
    )
    text += "\ndustbench.competitor('ours-bic')(lambda y: 1)"
    config = {"simulations": {"latency": {"model": "poisson", "values": [1, 2]}}}
    studies = design(settings.load(ROOT, config), plug_in(tmp_path, text).rivals)
    assert not studies["false_alarms"].rivals
    assert "mine-rho-1" in studies["ordinary"].methods
    assert studies["ordinary"].simulations["latency"].recipe.name == "latency"


def test_which_of_our_own_studies_a_config_runs():
    def planned(**config):
        loaded = settings.load(ROOT, config)
        studies = design(loaded, {})
        within = {name for name in studies if views.is_in_the_run(name, loaded)}
        return within, set(studies) - within

    parts = {"false_alarms", "spikes", "ordinary", "all_constraints"}
    assert planned()[0] > parts
    assert planned(only=["accuracy"]) == ({"accuracy"}, parts)
    assert planned(only=["spikes"]) == ({"spikes"}, set())
    own = {"metric": "seconds", "methods": ["dust"], "lengths": [9]}
    assert planned(name="x", studies={"speed": own}) == ({"speed"}, set())
    with pytest.raises(ValueError, match="needs a folder of series"):
        planned(only=["labelled"])
