import pandas as pd

from dustbench.rivals.libraries import versions
from dustbench.study import job, tables
from dustbench.study.provenance import origin
from dustbench.study.speed import cases, processors, race

job.start(snakemake)
n, races = snakemake.params.length, race.join(map(tables.read, snakemake.input.parts))
table = pd.concat([races, pd.DataFrame(cases.memory(n))])
print(table.to_string(index=False, na_rep="", float_format="{:.3g}".format))
stamp = {
    "length": n,
    "processes": len(snakemake.input.parts),
    "vectors": processors.widest_vectors(),
    "format_version": tables.FORMAT_VERSION,
}
stamp |= origin(versions(["skchange", "pyarrow", "fastcpd", "ruptures", "ruptures-rs"]))
tables.write(table.assign(**stamp), snakemake.output.speed)
