import json

from dustbench.study import job, tables
from dustbench.study.measure.calibration import calibrate
from dustbench.study.plan.study import simulations_of
from dustbench.study.provenance import origin

job.start(snakemake)
simulations = simulations_of(json.loads(snakemake.params.simulations))
factors = calibrate(simulations, snakemake.params.seed, **snakemake.params.size)
tables.write(factors, snakemake.output.penalty_readings)
literal = factors[factors["reading"] == "median"].drop(columns="reading")
tables.write(literal.assign(**origin()), snakemake.output.penalty_factors)
