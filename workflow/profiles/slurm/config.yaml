# Needs the extra `slurm`. Add your slurm_partition and slurm_account under default-resources.
executor: slurm
jobs: 200
latency-wait: 60
keep-going: true
default-resources:
  mem_mb: 4000
  runtime: 60

# A timing job uses one core, and has its node to itself.
set-threads:
  time: 1
  race: 2
set-resources:
  time: &alone
    slurm_extra: "'--exclusive'"
  race: *alone
