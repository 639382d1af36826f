from dustbench.study import job
from dustbench.study.plan.parts import Part
from dustbench.study.speed import sweep

job.start(snakemake)
size = snakemake.params.size
share = sweep.run(snakemake.wildcards.form.replace("_", " "), size["lengths"], size["cap"])
Part.from_json(snakemake.params.part).write(share)
