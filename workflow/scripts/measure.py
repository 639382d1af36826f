from dustbench.study import job, tables
from dustbench.study.design import Study
from dustbench.study.measure import measure

job.start(snakemake)
study = Study.from_json(snakemake.params.study)
tables.write(measure(study, int(snakemake.wildcards.shard)), snakemake.output[0])
