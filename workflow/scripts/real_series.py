from dustbench.study import job, tables
from dustbench.study.measure.real import real_series

job.start(snakemake)
tables.write(real_series(), snakemake.output[0])
