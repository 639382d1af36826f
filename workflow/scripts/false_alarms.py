from dustbench.study import job, tables
from dustbench.study.detection.false_alarms import false_alarms

job.start(snakemake)
table = false_alarms(
    snakemake.params.seed, **snakemake.params.size, spiky=snakemake.rule == "spikes"
)
tables.write(table, snakemake.output[0])
