import json

from dustbench.cli import main
from dustbench.study import job
from dustbench.study.plan.parts import Part
from dustbench.study.plan.study import simulations_of
from dustbench.study.speed import cases, race

job.start(snakemake)
size, processes = snakemake.params.size, snakemake.params.processes
races = cases.races(size["length"], simulations_of(json.loads(snakemake.params.simulations)), main)
share = race.run(races, size["rounds"], processes, int(snakemake.wildcards.shard))
Part.from_json(snakemake.params.part).write(share)
