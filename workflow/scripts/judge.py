import json

from dustbench.study import job, tables
from dustbench.study.analyse.claims import judge

inputs, claims = job.start(snakemake), json.loads(snakemake.params.claims)
tables.write(judge(claims, snakemake.params.tolerance, inputs), snakemake.output.claims)
