# The paper's own grids and repetitions, for a cluster.

studies:
  # Only the paper's two models go to 1e8, as the random point takes hours a run there.
  candidates_over_time: { lengths: [1e4, 1e6], repeats: 100, shards: 20 }
  candidates_longest:
    models: [gauss, negbin]
    methods: [dust, dust-random]
    lengths: [1e8]
    repeats: 100
    shards: 200
    budget: { default: 1e13 }
  candidates_vs_length: { lengths: { from: 100, to: 1e6, count: 100 }, repeats: 100, shards: 20 }
  candidates_vs_penalty:
    lengths: [1e7]
    penalties: { from: 0.001, to: 20, count: 100 }
    repeats: 100
    shards: 200
  time_vs_length:
    lengths: { from: 100, to: 1e6, count: 100 }
    repeats: 100
    shards: 100
    budget: { default: 5 }
  time_vs_changes:
    lengths: [1e3, 1e4]
    changes: [0, 1, 3, 4, 9, 19, 24, 49, 99, 199, 249, 499, 999, 1999]
    repeats: 100
    shards: 8
  time_budget:
    lengths: { from: 1e4, to: 1e8, count: 17 }
    repeats: 10
    shards: 40
    budget: { default: 40 }
  accuracy: { repeats: 1000 }

calibration: { repeats: 2000 }
