import json

from dustbench.figures.budget import draw_budget
from dustbench.figures.curves import draw_curves
from dustbench.figures.headline import draw_headline
from dustbench.figures.style import method_styles, save
from dustbench.study import job
from dustbench.study.plan.outputs import HEADLINE

inputs, entries = job.start(snakemake), json.loads(snakemake.params.entries)
styles, paths = method_styles(inputs["measurements"]["method"].unique()), iter(snakemake.output)
for study, name, models in json.loads(snakemake.params.figures):
    if name == HEADLINE:
        figure = draw_headline(study, models, inputs)
    else:
        draw = draw_budget if "target_seconds" in entries[study] else draw_curves
        figure = draw(study, entries[study], models, inputs, styles)
    save(figure, next(paths), next(paths))
