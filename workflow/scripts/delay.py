from dustbench.study import job, tables
from dustbench.study.measure.delay import delay

job.start(snakemake)
tables.write(delay(snakemake.params.seed, **snakemake.params.size), snakemake.output[0])
