from itertools import chain

from dustbench.cli import main
from dustbench.study import job, tables
from dustbench.study.plan.sources import Seal
from dustbench.study.speed import calls, commands, linear, race

job.start(snakemake)
n, process = snakemake.params.length, int(snakemake.wildcards.shard)
races = chain(calls.races(n), linear.races(n), commands.races(n, main))
table = race.run(races, chain(calls.weighings(n), linear.weighings(n)), n, process)
Seal(**snakemake.params.seal).check()
tables.write(table, snakemake.output[0])
