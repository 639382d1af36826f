import json

import pandas as pd

from dustbench.cli import main
from dustbench.study import job
from dustbench.study.plan.parts import Part
from dustbench.study.plan.study import simulations_of
from dustbench.study.speed import cases, processors, race

job.start(snakemake)
size, processes = snakemake.params.size, snakemake.params.processes
races = cases.races(size["length"], simulations_of(json.loads(snakemake.params.simulations)), main)
turns = size["rounds"], processes, int(snakemake.wildcards.shard)
share = race.run(races, *turns)
if processors.widest_vectors() == "avx512f":
    share = pd.concat([share, processors.with_avx2_alone(size["length"], *turns)])
Part.from_json(snakemake.params.part).write(share)
