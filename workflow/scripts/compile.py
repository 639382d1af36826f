import json
from pathlib import Path

from dustbench.study.plan.kernels import compile_all

if __name__ == "__main__":  # where processes don't fork, each imports this file
    compile_all(json.loads(snakemake.params.calls), snakemake.threads)
    Path(snakemake.output[0]).touch()
