from itertools import chain

from dustbench.cli import main
from dustbench.study import job
from dustbench.study.plan.parts import Part
from dustbench.study.speed import calls, commands, race

job.start(snakemake)
n, process = snakemake.params.length, int(snakemake.wildcards.shard)
races = chain(calls.races(n), commands.races(n, main))
Part.from_json(snakemake.params.part).write(race.run(races, calls.weighings(n), n, process))
