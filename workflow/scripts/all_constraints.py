from dustbench.study import job, tables
from dustbench.study.measure.all_constraints import all_constraints

job.start(snakemake)
tables.write(all_constraints(snakemake.params.seed, **snakemake.params.size), snakemake.output[0])
