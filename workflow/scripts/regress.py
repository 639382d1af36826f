import json

from dustbench.rivals.discovery import Rival
from dustbench.study import job, tables
from dustbench.study.analyse.accuracy import accuracy_table
from dustbench.study.analyse.collect import failures, rivals_table
from dustbench.study.analyse.levels import levels
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.analyse.timing import against_dust, longest_series

inputs, output = job.start(snakemake), snakemake.output
runs, entries = inputs["measurements"], json.loads(snakemake.params.entries)
slopes, fits = fit_slopes(runs, inputs["traces"], entries)
tables.write(slopes, output.slopes)
tables.write(fits, output.fits)
tables.write(against_dust(runs, entries), output.against_dust)
tables.write(longest_series(runs, entries), output.longest_series)
tables.write(accuracy_table(runs), output.accuracy)
for table, path in zip(levels(runs), (output.levels, output.deviations), strict=True):
    tables.write(table, path)
rivals = {name: Rival(**entry) for name, entry in json.loads(snakemake.params.rivals).items()}
tables.write(rivals_table(runs, rivals), output.rivals)
tables.write(failures(runs, snakemake.params.broken_plugins), output.failures)
