from dustbench.figures import constraints, detection, examples, ordinary
from dustbench.figures.style import save
from dustbench.study import job

MODULES = dict.fromkeys(("false_alarms", "spikes", "delay"), detection)
MODULES["all_constraints"] = constraints
MODULES["ordinary"] = MODULES["ordinary_gallery"] = ordinary

for name, table in job.start(snakemake).items():
    module = MODULES.get(name, examples)
    draw = getattr(module, "activity" if name.startswith("activity") else name)
    save(draw(table), *snakemake.params.paths[name], with_title=snakemake.params.titles)
