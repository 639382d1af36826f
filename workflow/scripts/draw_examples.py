from dustbench.figures import detection, examples
from dustbench.figures.style import save
from dustbench.study import job

for name, table in job.start(snakemake).items():
    module = detection if name in ("false_alarms", "spikes", "delay") else examples
    draw = getattr(module, "activity" if name.startswith("activity") else name)
    save(draw(table), *snakemake.params.paths[name], with_title=snakemake.params.titles)
