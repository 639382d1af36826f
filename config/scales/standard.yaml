# Sized for two cores, a quarter of an hour and 4 GB. The paper's claims come first, at the paper's
# lengths. docs/paper.md says how the repeats were fixed.

seed: 20261224 # used for no pilot
peers:
  - examples/r
  - examples/skchange_fpop.py
  - examples/kernel_cpd.py
  - examples/fastcpd_mean.py
  - examples/ruptures_in_rust.py
activity_hours: 12 # in each of the three simulated periods
timeout: 120

studies:
  candidates_over_time: { lengths: [1e4, 1e5], repeats: { default: 2, gauss: 3, negbin: 3 } }
  candidates_longest: { lengths: [1e8], repeats: 4, rivals: false }
  candidates_random: { lengths: [1e6], repeats: 2 }
  candidates_vs_length:
    lengths: { from: 100, to: 1e6, count: 13 }
    repeats: { default: 3, gauss: 40, poisson: 40 }
    most_repeats: { fpop: 6 }
  candidates_vs_penalty:
    { lengths: [2e4], penalties: { from: 0.001, to: 20, count: 16 }, repeats: 2 }
  candidates_vs_penalty_longest:
    { lengths: [1e7], penalties: [0.01, 0.75, 1, 20], repeats: 6, shards: 2 }
  time_vs_length:
    lengths: [50, 100, 200, 400, 1000, 3125, 6250, 12500, 25000, 1e5, 4e5, 1e6]
    repeats: { default: 2, gauss: 4, poisson: 4 }
    most_repeats: { op: 2, pelt: 2, pelt-ruptures: 2, dust-random: 2, dust-qn: 2 }
    budget:
      <<: { dust: 5, fpop: 5, dust-fast: 5, r-dust0: 5, r-dust: 5, r-fpopw: 5, r-gfpop: 30 }
      skchange-fpop: 5
      default: 0.3
      pelt-ruptures: { gauss: 40, poisson: 15 } # which takes it to n = 1000
  time_vs_changes:
    lengths: [1e3, 1e4]
    changes: [0, 1, 9, 99, 999]
    repeats: { default: 1, gauss: 3, negbin: 3 }
    most_repeats: { pelt: 2 }
  time_budget:
    lengths: [1e3, 3e3, 1e4, 3e4, 1e5]
    repeats: { default: 1, gauss: 2, poisson: 2 }
    budget: { default: 0.5, dust: 5, fpop: 5 }
  meanvar_candidates: { lengths: [1e4], repeats: 40, most_repeats: { pelt: 10 } }
  meanvar_longest: { lengths: [1e6], repeats: 3 }
  regression_candidates: { lengths: [1e4], repeats: 4 }
  multivariate_candidates_vs_length:
    { dimensions: &few [2, 5, 20], lengths: [100, 300, 1e3, 3e3], repeats: 2 }
  multivariate_time_vs_length:
    dimensions: *few
    lengths: [100, 300, 1e3, 2e3, 5e3, 1e4]
    repeats: 2
    budget: { default: 0.1, dust-fast: 5 }
  multivariate_candidates_vs_penalty: &by_penalty
    { dimensions: *few, lengths: [500], penalties: [0.01, 0.1, 0.3, 1, 3, 20], repeats: 2 }
  multivariate_time_vs_penalty: *by_penalty
  multivariate_candidates_vs_changes: &by_changes
    { dimensions: *few, lengths: [500], changes: [0, 1, 4, 14, 29, 59], repeats: 2 }
  multivariate_time_vs_changes: *by_changes
  multivariate_time_vs_constraints: &by_constraints
    { dimensions: *few, lengths: [500], constraints: [1, 2, 5, 20], repeats: 2 }
  multivariate_candidates_vs_constraints: *by_constraints
  multivariate_time_vs_dimension: { dimensions: *few, lengths: [500], repeats: 2 }
  accuracy: { repeats: 30 }
  accuracy_vs_jump: { repeats: 8 }
  regimes: { lengths: [300, 2e3, 1e4], repeats: 2 }
  approximate: { repeats: 2 }

calibration: { repeats: 600 }
false_alarms: { repeats: 10 }
all_constraints: { length: 400, repeats: 2 }
ordinary: { repeats: 3 }
delay: { repeats: 40 }
speed: { length: 1e6, rounds: 9 }
sweep: { models: [gauss], lengths: [1e4, 1e5, 1e6], cap: 300 }
