import json

import pandas as pd

from dustbench.cli import main
from dustbench.study import job, tables
from dustbench.study.plan.design import simulations_of
from dustbench.study.provenance import origin
from dustbench.study.speed import cases, race

job.start(snakemake)
n, rounds = snakemake.params.size["length"], snakemake.params.size["rounds"]
simulations = simulations_of(json.loads(snakemake.params.simulations))
races = race.run(cases.races(n, simulations, main), rounds)
table = pd.concat([races, pd.DataFrame([cases.memory(n)])])
print(table.to_string(index=False, na_rep="", float_format="{:.3g}".format))
stamp = {"length": n, "format_version": tables.FORMAT_VERSION} | origin(["skchange", "pyarrow"])
tables.write(table.assign(**stamp), snakemake.output.speed)
