from dustbench.figures import examples
from dustbench.figures.style import save
from dustbench.study import job

paths = iter(snakemake.output)
for name, table in job.start(snakemake).items():
    draw = examples.activity if name.startswith("activity") else getattr(examples, name)
    save(draw(table), next(paths), next(paths))
