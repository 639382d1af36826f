import json

from dustbench.study import job, tables
from dustbench.study.analyse.claims import judge
from dustbench.study.provenance import write_provenance

inputs, settings = job.start(snakemake), json.loads(snakemake.params.settings)
tables.write(judge(settings["claims"], settings["tolerance"], inputs), snakemake.output.claims)
write_provenance(snakemake.output.provenance, inputs["measurements"], settings)
