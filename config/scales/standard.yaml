# Sized for two cores and under half an hour.

seed: 20261220 # used for no pilot
peers: [examples/r, examples/skchange_fpop.py, examples/kernel_cpd.py]
activity_hours: 12 # in each of the three simulated periods
timeout: 120

studies:
  candidates_over_time: { lengths: [1e4, 1e5], repeats: { default: 4, gauss: 8, negbin: 8 } }
  candidates_longest: { lengths: [1e7], repeats: 3, rivals: false }
  candidates_vs_length:
    lengths: { from: 100, to: 1e6, count: 13 }
    repeats: { default: 12, gauss: 40, poisson: 40 }
    shards: 2
  candidates_vs_penalty:
    { lengths: [1e5], penalties: { from: 0.001, to: 20, count: 16 }, repeats: 5 }
  time_vs_length:
    lengths: [50, 100, 200, 400, 1000, 3125, 6250, 12500, 25000, 1e5, 4e5, 1e6]
    repeats: { default: 2, gauss: 4, poisson: 4 }
    budget: { default: 0.3, dust: 5, fpop: 5, dust-fast: 5, r-dust: 5, r-fpopw: 5, r-gfpop: 30 }
  time_vs_changes:
    lengths: [1e3, 1e4]
    changes: [0, 1, 9, 99, 999]
    repeats: { default: 2, gauss: 3, negbin: 3 }
  time_budget:
    lengths: [1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6]
    repeats: 3
    budget: { default: 0.5, dust: 5, fpop: 5 }
  meanvar_candidates: { lengths: [1e4], repeats: 40 }
  meanvar_longest: { lengths: [1e6], repeats: 2, shards: 2 }
  regression_candidates: { lengths: [1e4], repeats: 10 }
  multivariate_candidates_vs_length:
    { dimensions: &all [2, 3, 5, 10, 20], lengths: [100, 300, 1e3, 3e3, 1e4], repeats: 3 }
  multivariate_time_vs_length:
    dimensions: *all
    lengths: [100, 300, 1e3, 2e3, 5e3, 1e4, 3e4, 1e5, 3e5, 1e6]
    repeats: 2
    budget: { default: 1, dust-fast: 5 }
  multivariate_candidates_vs_penalty: &by_penalty
    { dimensions: *all, lengths: [3e3], penalties: [0.01, 0.1, 0.3, 1, 3, 20], repeats: 2 }
  multivariate_time_vs_penalty: *by_penalty
  multivariate_candidates_vs_changes: &by_changes
    { dimensions: *all, lengths: [3e3], changes: [0, 1, 4, 14, 29, 59], repeats: 3 }
  multivariate_time_vs_changes: *by_changes
  multivariate_time_vs_constraints: &by_constraints
    { dimensions: *all, lengths: [3e3], constraints: [1, 2, 3, 5, 10, 20], repeats: 2 }
  multivariate_candidates_vs_constraints: { <<: *by_constraints, repeats: 6 }
  multivariate_time_vs_dimension: { dimensions: *all, lengths: [3e3], repeats: 2 }
  accuracy: { repeats: 100 }
  accuracy_vs_jump: { repeats: 15 }
  regimes: { repeats: 3 }
  approximate: { repeats: 3 }

calibration: { repeats: 300 }
false_alarms: { repeats: 200 }
delay: { repeats: 100 }
speed: { length: 1e6, rounds: 9 }
