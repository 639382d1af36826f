import json

from dustbench.rivals.discovery import Rival
from dustbench.study import job, tables
from dustbench.study.analyse.accuracy import accuracy_table
from dustbench.study.analyse.collect import failures, rivals_table
from dustbench.study.analyse.levels import levels
from dustbench.study.analyse.notes import with_exactness
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.analyse.standings import excess_costs, fastest
from dustbench.study.analyse.timing import against_dust, longest_series
from dustbench.study.measure.screening import Screening, screen, table_of

inputs, output = job.start(snakemake), snakemake.output
runs, entries = inputs["measurements"], json.loads(snakemake.params.entries)
slopes, fits = fit_slopes(runs, inputs["traces"], entries)
# The workflow has done this at its start, unless it is a module of another.
screen([Screening.from_json(text) for text in snakemake.params.screenings], cores=1)
checks = table_of(json.loads(snakemake.params.checks))
tables.write(checks, output.checks)
models = json.loads(snakemake.params.models)
curves = [pair for entry in entries.values() for pair in entry["curve_of_method"].items()]
tables.write(with_exactness(slopes, runs, checks, models, curves), output.slopes)
tables.write(fastest(runs, entries), output.fastest)
tables.write(excess_costs(runs), output.excess_cost)
tables.write(fits, output.fits)
tables.write(against_dust(runs, entries), output.against_dust)
tables.write(longest_series(runs, entries), output.longest_series)
tables.write(accuracy_table(runs), output.accuracy)
for table, path in zip(levels(runs), (output.levels, output.deviations), strict=True):
    tables.write(table, path)
rivals = {name: Rival(**entry) for name, entry in json.loads(snakemake.params.rivals).items()}
unused = json.loads(snakemake.params.unused)
tables.write(rivals_table(runs, rivals, checks, unused), output.rivals)
tables.write(failures(runs), output.failures)
