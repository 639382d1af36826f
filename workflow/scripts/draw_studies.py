import json

from dustbench.figures.budget import draw_budget
from dustbench.figures.curves import draw_curves
from dustbench.figures.style import method_styles, save
from dustbench.study import job

inputs, entries = job.start(snakemake), json.loads(snakemake.params.entries)
styles, paths = method_styles(inputs["measurements"]["method"].unique()), iter(snakemake.output)
for study, _, models in json.loads(snakemake.params.figures):
    draw = draw_budget if "target_seconds" in entries[study] else draw_curves
    save(draw(study, entries[study], models, inputs, styles), next(paths), next(paths))
