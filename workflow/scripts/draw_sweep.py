import pandas as pd

from dustbench.figures import sweep
from dustbench.figures.style import save
from dustbench.rivals.libraries import versions
from dustbench.study import job, tables
from dustbench.study.provenance import origin

job.start(snakemake)
table = pd.concat(map(tables.read, snakemake.input.parts))
stamp = {"format_version": tables.FORMAT_VERSION} | origin(versions(["skchange"]))
tables.write(table.assign(**stamp), snakemake.output.sweep)
for name, paths in snakemake.params.paths.items():
    save(getattr(sweep, name)(table), *paths, with_title=True)
