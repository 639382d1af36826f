from dustbench.study import job, tables
from dustbench.study.detection.false_alarms import false_alarms

job.start(snakemake)
tables.write(false_alarms(snakemake.params.seed, **snakemake.params.size), snakemake.output[0])
