# The standard scale, and on top of it only the cells that the paper's claims need. Sized for two
# cores, an hour and 12 GB. docs/paper.md says how a pilot fixed the repeats.

extends: standard

studies:
  candidates_longest:
    models: [gauss, negbin]
    lengths: [1e8]
    repeats: { gauss: 10, negbin: 5 }
    shards: 15
  candidates_vs_length: { repeats: { gauss: 200, poisson: 200 }, shards: 4 }
  candidates_vs_penalty:
    models: [gauss, poisson]
    methods: [dust]
    lengths: [1e7]
    penalties: [0.01, 0.2, 0.45, 0.5625, 0.65, 0.75, 1, 4, 20] # 0.5625 ends a claim's range
    repeats: 10
    shards: 10
  meanvar_longest: { repeats: 10, shards: 5 }
  time_vs_length: { repeats: { gauss: 12, poisson: 12, variance: 4 } }
  time_vs_changes: { repeats: { gauss: 8, negbin: 8 } }
  regimes: { lengths: [300, 3e3, 5e4, 1e6], budget: { default: 5 } }
  time_budget:
    repeats: { default: 3, gauss: 4 }
    bracket: { gauss: [op, fpop, dust, binseg, r-dust-op, r-fpopw, r-dust, r-binseg] }
