from pathlib import Path

from dustbench.study import job
from dustbench.study.measure.shard import measure, measure_apart
from dustbench.study.plan.parts import Part
from dustbench.study.plan.study import Study

job.start(snakemake)
study, part = Study.from_json(snakemake.params.study), Part.from_json(snakemake.params.part)
runs = (measure_apart if study.environment else measure)(
    study,
    shard=int(snakemake.wildcards.shard),
    hangs=Path(snakemake.params.hangs),
    salt=part.key,
    earlier=part.read_earlier(),
    log_file=snakemake.log[0],
)
part.write(runs)
