from dustbench.study import job, tables
from dustbench.study.analyse.collect import collect

job.start(snakemake)
parts = [tables.read(part) for part in snakemake.input.parts]
measurements, traces = collect(parts, snakemake.params.outside)
tables.write(measurements, snakemake.output.measurements)
tables.write(traces, snakemake.output.traces)
