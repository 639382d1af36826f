import json

from dustbench.study import job, tables
from dustbench.study.measure.rehearsal import rehearse
from dustbench.study.measure.screening import Screening, screen, table_of

job.start(snakemake)
studies, _ = job.plan_of(snakemake)
rehearse(studies.values(), snakemake.params.timeout)
screen([Screening.from_json(text) for text in snakemake.params.screenings], snakemake.threads)
tables.write(table_of(json.loads(snakemake.params.checks)), snakemake.output.checks)
