# Snakemake reads this by itself. It leaves out the trigger `code`, which goes by a script's date,
# and so would rerun everything in a fresh copy. Each job has a fingerprint of its script instead.
rerun-triggers: [mtime, params, input, software-env]
