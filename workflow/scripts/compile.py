import json
from pathlib import Path

from dustbench.study import job
from dustbench.study.plan.kernels import compile_all

if __name__ == "__main__":  # where processes don't fork, each imports this file
    job.start(snakemake)
    compile_all(json.loads(snakemake.params.calls), snakemake.threads)
    Path(snakemake.output[0]).touch()
