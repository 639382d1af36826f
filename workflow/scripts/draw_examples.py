from dustbench.figures.examples import DRAW
from dustbench.figures.style import save, without_runs
from dustbench.study import job

for name, table in job.start(snakemake).items():
    draw = DRAW["activity" if name.startswith("activity") else name]
    figure = draw(table) if len(table) else without_runs(name)
    save(figure, *snakemake.params.paths[name], with_title=snakemake.params.titles)
