from dustbench.study import job, tables
from dustbench.study.detection.ordinary import gallery, ordinary

job.start(snakemake)
tables.write(ordinary(snakemake.params.seed, **snakemake.params.size), snakemake.output.ordinary)
tables.write(gallery(snakemake.params.seed), snakemake.output.ordinary_gallery)
