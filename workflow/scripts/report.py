from pathlib import Path

from dustbench.figures.report import write_report
from dustbench.figures.report.claims import Reference
from dustbench.study import job, tables

inputs = job.start(snakemake)
captions = dict(zip(snakemake.input.figures, snakemake.params.captions, strict=True))
provenance = tables.read_provenance(Path(snakemake.input.provenance).parent)
reference = Reference.read(Path(snakemake.params.reference))
write_report(snakemake.output[0], inputs, captions, provenance, snakemake.params.remarks, reference)
