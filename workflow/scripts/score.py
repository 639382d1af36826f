import json
from pathlib import Path

from dustbench.rivals.discovery import Rival
from dustbench.study import job, tables
from dustbench.study.detection.contenders import score
from dustbench.study.detection.labelled import read_labelled

job.start(snakemake)
collection, entry = read_labelled(Path(snakemake.params.folder)), json.loads(snakemake.params.rival)
rival = Rival(**entry) if entry else None
scores = score(snakemake.wildcards.method, collection, rival, snakemake.params.timeout)
tables.write(scores, snakemake.output[0])
