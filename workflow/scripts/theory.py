from dustbench.study import job, tables
from dustbench.study.measure import theory

job.start(snakemake)
for name, path in snakemake.output.items():
    tables.write(getattr(theory, name)(), path)
