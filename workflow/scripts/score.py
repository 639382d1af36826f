import json
from pathlib import Path

from dustbench.rivals.discovery import Rival
from dustbench.study import job
from dustbench.study.detection.contenders import score
from dustbench.study.detection.labelled import read_labelled
from dustbench.study.plan.parts import Part

job.start(snakemake)
collection, entry = read_labelled(Path(snakemake.params.folder)), json.loads(snakemake.params.rival)
rival, part = Rival(**entry) if entry else None, Part.from_json(snakemake.params.part)
method, timeout = snakemake.wildcards.method, snakemake.params.timeout
part.write(score(method, collection, rival, timeout, part.read_earlier()))
