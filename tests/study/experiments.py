"""One study, designed and measured in the test's own process."""

from dataclasses import replace

from stand_ins import StandIn
from support import ROOT

from dustbench.rivals import discovery
from dustbench.study.analyse.accuracy import accuracy_table, answers
from dustbench.study.analyse.collect import collect
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.analyse.scoring import with_scores
from dustbench.study.measure.shard import measure
from dustbench.study.plan import settings
from dustbench.study.plan.design import design
from dustbench.study.plan.entries import entry_of

STUDY = {"metric": "candidates", "methods": ["dust"], "models": ["gauss"], "lengths": [300]}


def plug_in(folder, text, name="mine.py"):
    """What is found in it. Its rivals run in this process."""
    file = folder / name
    file.write_text(text, encoding="utf-8")
    if name.endswith(".py"):
        discovery.load_plugin(file)
    return discovery.find_plugins([file], 600)


def designed(found=None, config=None, in_process=True, **entry):
    """The study, and its entry."""
    loaded = settings.load(ROOT, {"name": "x", "studies": {"s": STUDY | entry}} | (config or {}))
    rivals, simulations, scores = found or ({}, {}, {})
    study = design(loaded, rivals, simulations=simulations)["s"]
    if in_process:
        study = replace(study, rivals={n: StandIn(**vars(own)) for n, own in study.rivals.items()})
    return study, entry_of(study, loaded, scores)


def measured(folder, *arguments, **options):
    """The runs, and their slopes."""
    study, entry = designed(*arguments, **options)
    parts = [measure(study, shard, folder / "hangs") for shard in range(study.shards)]
    runs, traces = collect(parts, [])
    return runs, fit_slopes(runs, traces, {"s": entry})[0]


def scored(folder, found=None, config=None, **entry):
    """The runs of a study of accuracy, and its table."""
    study, entry = designed(found, config, **{"metric": "accuracy"} | entry)
    parts = [measure(job, k, folder / "hangs") for job in study.jobs() for k in range(job.shards)]
    runs = with_scores(
        collect(parts, [])[0], {"s": study}, {"s": entry}, found.scores if found else {}
    )
    scorings = {"s": entry["scoring"]}
    return runs, accuracy_table(answers(runs, scorings), scorings)
