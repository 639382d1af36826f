import json

from dustbench.study import job
from dustbench.study.provenance import write_provenance

runs = job.start(snakemake)["measurements"]
write_provenance(snakemake.output[0], runs, json.loads(snakemake.params.settings))
