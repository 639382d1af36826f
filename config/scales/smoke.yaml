# Exercises every rule. Too small to judge most claims.

peers: [examples/r]
activity_hours: 0.5 # in each of the three simulated periods
timeout: 60

studies:
  candidates_over_time: { lengths: [300, 2000], repeats: 3 }
  candidates_longest: { lengths: [1e5], repeats: 1 }
  candidates_random: { lengths: [3000], repeats: 2 }
  candidates_vs_length: { lengths: { from: 100, to: 1e4, count: 4 }, repeats: 3 }
  candidates_vs_penalty:
    { lengths: [1000], penalties: { from: 0.001, to: 20, count: 6 }, repeats: 3 }
  candidates_vs_penalty_longest: { lengths: [1e4], penalties: [0.01, 0.75, 1, 20], repeats: 2 }
  time_vs_length:
    lengths: [25, 50, 3125, 6250, 12500]
    repeats: 2
    budget: { default: 0.15, pelt-ruptures: 0.01, dust: 1, fpop: 1, dust-fast: 1 }
  time_vs_changes: { lengths: [1000], changes: [0, 9, 99], repeats: 2 }
  time_budget: { lengths: [500, 1500, 4500], repeats: 2 }
  meanvar_candidates: { lengths: [1000], repeats: 3 }
  meanvar_longest: { lengths: [3000], repeats: 1 }
  regression_candidates: { lengths: [1000], repeats: 3 }
  multivariate_candidates_vs_length: &by_length
    { dimensions: [2, 5], lengths: [100, 300, 900], repeats: 2 }
  multivariate_time_vs_length: *by_length
  multivariate_time_vs_penalty: &by_penalty
    { dimensions: [2], lengths: [500], penalties: [0.1, 1, 10], repeats: 2 }
  multivariate_candidates_vs_penalty: { <<: *by_penalty, methods: [dust] }
  multivariate_time_vs_changes: &by_changes
    { dimensions: [2], lengths: [500], changes: [0, 4, 9], repeats: 2 }
  multivariate_candidates_vs_changes: { <<: *by_changes, methods: [dust] }
  multivariate_candidates_vs_constraints: &by_constraints
    { dimensions: [3], lengths: [500], constraints: [1, 2, 3], repeats: 2 }
  multivariate_time_vs_constraints: *by_constraints
  multivariate_time_vs_dimension: { models: [gauss], dimensions: [2, 3, 5], lengths: [500], repeats: 2 }
  accuracy: { repeats: 5 }
  accuracy_vs_jump: { models: [gauss, poisson], parameters: { jump: [0.5, 1] }, repeats: 3 }
  regimes: { models: [gauss, trend, no-pruning], lengths: [300, 1000], repeats: 2 }
  approximate: { models: [blocks], lengths: [own, 5e3], repeats: 2 }

calibration: { repeats: 20 }
false_alarms: { repeats: 5 }
all_constraints: { length: 100, repeats: 2 }
ordinary: { repeats: 1 }
delay: { repeats: 2 }
speed: { length: 2e4, rounds: 1 }
sweep: { models: [gauss], lengths: [200, 1000], cap: 300 }
