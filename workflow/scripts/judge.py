import json
from pathlib import Path

from dustbench.study import job, tables
from dustbench.study.analyse.claims import judge
from dustbench.study.provenance import write_provenance

inputs, settings = job.start(snakemake), json.loads(snakemake.params.settings)
tables.write(judge(settings["claims"], settings["tolerance"], inputs), snakemake.output.claims)
processors = list(inputs["measurements"]["processor"].unique())
write_provenance(snakemake.output.provenance, Path(snakemake.params.root), processors, settings)
