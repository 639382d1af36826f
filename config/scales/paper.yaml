# The paper's own grids and repetitions, for a cluster.

peers:
  - examples/r
  - examples/skchange_fpop.py
  - examples/kernel_cpd.py
  - examples/fastcpd_mean.py
  - examples/ruptures_in_rust.py
activity_hours: 12 # in each of the three simulated periods
timeout: 1800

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
    rivals: false
  candidates_random: { lengths: [1e6], repeats: 10 }
  candidates_vs_length: { lengths: { from: 100, to: 1e6, count: 100 }, repeats: 100, shards: 20 }
  candidates_vs_penalty:
    lengths: [1e7]
    penalties: { from: 0.001, to: 20, count: 100 }
    repeats: 100
    shards: 200
  candidates_vs_penalty_longest: { lengths: [1e7], penalties: [0.01, 0.75, 1, 20], repeats: 10 }
  time_vs_length:
    lengths: { from: 100, to: 1e6, count: 100 }
    repeats: 100
    shards: 100
    budget: { default: 5, r-gfpop: 30, pelt-ruptures: { gauss: 40, poisson: 15 } }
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
    bracket: { gauss: [binseg, r-binseg] }
  meanvar_candidates: { lengths: [1e4], repeats: 100 }
  meanvar_longest: { lengths: [1e6], repeats: 100, shards: 10, budget: { default: 1e11 } }
  regression_candidates: { lengths: [1e4], repeats: 100 }
  multivariate_candidates_vs_length:
    <<: &sharded { dimensions: [2, 3, 5, 10, 20], repeats: 20, shards: 20 }
    lengths: { from: 100, to: 1e5, count: 25 }
    budget: { default: 1e11 }
  multivariate_time_vs_length:
    { <<: *sharded, lengths: { from: 100, to: 1e6, count: 33 }, budget: { default: 20 } }
  multivariate_candidates_vs_penalty: &by_penalty
    { <<: *sharded, lengths: [1e4], penalties: { from: 0.001, to: 20, count: 25 } }
  multivariate_time_vs_penalty: *by_penalty
  multivariate_candidates_vs_changes: &by_changes
    { <<: *sharded, lengths: [1e4], changes: [0, 1, 3, 4, 9, 19, 49, 99, 199, 499] }
  multivariate_time_vs_changes: *by_changes
  multivariate_candidates_vs_constraints: &by_constraints
    { <<: *sharded, lengths: [1e4], constraints: [1, 2, 3, 5, 10, 20] }
  multivariate_time_vs_constraints: *by_constraints
  multivariate_time_vs_dimension: { <<: *sharded, lengths: [1e4] }
  accuracy: { repeats: 1000 }
  accuracy_vs_jump: { repeats: 200 }
  regimes: { lengths: [100, 1e3, 1e4, 1e5, 1e6], repeats: 20, budget: { default: 5, pelt: 5 } }
  approximate: { repeats: 40 }

calibration: { repeats: 2000 }
false_alarms: { repeats: 1000 }
all_constraints: { length: 1e4, repeats: 100 }
ordinary: { repeats: 200 }
delay: { repeats: 1000 }
speed: { length: 1e6, rounds: 31 }
sweep:
  models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
           meanvar, regression, robust, weights, 3 columns]
  lengths: [1e4, 1e5, 1e6]
  cap: 300
