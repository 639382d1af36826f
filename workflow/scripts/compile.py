import json

from dustbench.study import job
from dustbench.study.plan.kernels import compile_all

job.start(snakemake)
compile_all(json.loads(snakemake.params.calls), cores=snakemake.threads)
