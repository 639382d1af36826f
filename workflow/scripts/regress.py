import json

from dustbench.rivals.discovery import Rival
from dustbench.study import job, tables
from dustbench.study.analyse.accuracy import accuracy_table, answers
from dustbench.study.analyse.collect import failures, rivals_table
from dustbench.study.analyse.levels import levels
from dustbench.study.analyse.notes import with_exactness
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.analyse.standings import excess_costs, fastest
from dustbench.study.analyse.timing import against_dust, longest_series

inputs, output = job.start(snakemake), snakemake.output
all_runs, entries = inputs["measurements"], json.loads(snakemake.params.entries)
scorings = {name: entry["scoring"] for name, entry in entries.items() if "scoring" in entry}
tables.write(accuracy_table(answers(all_runs, scorings), scorings), output.accuracy)
runs = all_runs[["view" not in entries[study] for study in all_runs["study"]]]
slopes, fits = fit_slopes(runs, inputs["traces"], entries)
checks = inputs["checks"]
models = json.loads(snakemake.params.models)
curves = [pair for entry in entries.values() for pair in entry["curve_of_method"].items()]
tables.write(with_exactness(slopes, runs, checks, models, curves), output.slopes)
tables.write(fastest(runs, entries), output.fastest)
tables.write(excess_costs(runs), output.excess_cost)
tables.write(fits, output.fits)
tables.write(against_dust(runs, entries), output.against_dust)
tables.write(longest_series(runs, entries), output.longest_series)
for table, path in zip(levels(runs), (output.levels, output.deviations), strict=True):
    tables.write(table, path)
rivals = {name: Rival(**entry) for name, entry in json.loads(snakemake.params.rivals).items()}
unused = json.loads(snakemake.params.unused)
tables.write(rivals_table(all_runs, rivals, checks, unused), output.rivals)
tables.write(failures(all_runs), output.failures)
