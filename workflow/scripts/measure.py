from dustbench.study import job, tables
from dustbench.study.measure.shard import measure
from dustbench.study.plan.design import Study

job.start(snakemake)
study = Study.from_json(snakemake.params.study)
tables.write(measure(study, int(snakemake.wildcards.shard)), snakemake.output[0])
