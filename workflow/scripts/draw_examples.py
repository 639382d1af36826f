from dustbench.figures.examples import DRAW
from dustbench.figures.style import save
from dustbench.study import job

for name, table in job.start(snakemake).items():
    draw = DRAW["activity" if name.startswith("activity") else name]
    save(draw(table), *snakemake.params.paths[name], with_title=snakemake.params.titles)
