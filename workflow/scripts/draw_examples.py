from dustbench.figures import examples
from dustbench.figures.style import save
from dustbench.study import job

paths = iter(snakemake.output)
for name, table in job.start(snakemake).items():
    save(getattr(examples, name)(table), next(paths), next(paths))
