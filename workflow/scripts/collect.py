from dustbench.study import job, tables
from dustbench.study.analyse.collect import collect

job.start(snakemake)
measurements, traces = collect([tables.read(part) for part in snakemake.input])
tables.write(measurements, snakemake.output.measurements)
tables.write(traces, snakemake.output.traces)
