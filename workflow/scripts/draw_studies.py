import json

from dustbench.figures.studies import DRAW, look_of
from dustbench.figures.style import save
from dustbench.study import job

inputs, entries = job.start(snakemake), json.loads(snakemake.params.entries)
drawn = [name for name, entry in entries.items() if "view" not in entry]
methods = inputs["measurements"].query("study in @drawn")["method"].unique()
look = look_of(json.loads(snakemake.params.look), entries, methods)
for study, kind, models, paths in json.loads(snakemake.params.figures):
    save(DRAW[kind](study, entries[study], models, inputs, look), *paths)
