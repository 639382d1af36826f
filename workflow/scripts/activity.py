import json

from dustbench.study import job, tables
from dustbench.study.measure.recordings import recorded_activity, simulated_activity

job.start(snakemake)
entry, name = json.loads(snakemake.params.entry), snakemake.wildcards.recording
if name == "activity":
    outline, table = simulated_activity(**entry)
else:
    outline, table = recorded_activity(name.removeprefix("activity_"), entry)
tables.write(outline.assign(recording=table["recording"].iloc[0]), snakemake.output.outline)
tables.write(table, snakemake.output.table)
