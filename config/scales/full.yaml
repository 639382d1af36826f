# The standard scale, with the cells and repeats that the paper's claims need, and our further
# studies at their whole size. Sized for two cores, an hour and a half and 12 GB, with the R rivals.
# docs/paper.md says how the repeats were fixed.

extends: standard

studies:
  candidates_over_time: { repeats: { default: 4, gauss: 8, negbin: 8 } }
  candidates_longest: { models: [gauss, negbin], repeats: { gauss: 5, negbin: 5 }, shards: 5 }
  candidates_random: { repeats: 5 }
  candidates_vs_length:
    repeats: { default: 12, gauss: 200, poisson: 200 }
    most_repeats: { fpop: 12 }
    shards: 4
  candidates_vs_penalty: { lengths: [1e5], repeats: 5 }
  candidates_vs_penalty_longest:
    penalties: [0.01, 0.45, 0.6, 0.75, 1, 20]
    repeats: { gauss: 20, poisson: 32 }
    shards: 13
  meanvar_candidates: { repeats: 100, most_repeats: { pelt: 40 } }
  meanvar_longest: { repeats: 5, shards: 5 }
  regression_candidates: { repeats: 10 }
  time_vs_length:
    repeats: { default: 2, gauss: 16, poisson: 16, variance: 4 }
    most_repeats:
      <<: { r-dust0: 16, r-fpopw: 16, r-gfpop: 16 } # these give the verdicts
      default: 8
      op: 2
      pelt: 2
      pelt-ruptures: 2
      dust-random: 2
      dust-qn: 2
  time_vs_changes:
    repeats: { default: 1, gauss: 16, negbin: 16 }
    most_repeats: { default: 3, r-dust0: 16, dust: 16, r-dust: 8 }
  time_budget:
    lengths: [1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6]
    repeats: { default: 1, gauss: 4, poisson: 2 }
    most_repeats: { op: 3, fpop: 3, dust: 3, binseg: 2, r-dust: 3, r-dust-op: 2 }
    bracket:
      gauss: [op, fpop, dust, binseg, r-dust0-op, r-dust-op, r-fpopw, r-dust0-gauss, r-dust, r-binseg]
  multivariate_candidates_vs_length:
    { dimensions: &all [2, 3, 5, 10, 20], lengths: [100, 300, 1e3, 3e3, 1e4], repeats: 3 }
  multivariate_time_vs_length:
    dimensions: *all
    lengths: [100, 300, 1e3, 2e3, 5e3, 1e4, 3e4, 1e5, 3e5, 1e6]
    budget: { default: 1 }
  multivariate_candidates_vs_penalty: &longer { dimensions: *all, lengths: [3e3] }
  multivariate_time_vs_penalty: *longer
  multivariate_candidates_vs_changes: *longer
  multivariate_time_vs_changes: *longer
  multivariate_time_vs_constraints: &by_constraints
    { <<: *longer, constraints: [1, 2, 3, 5, 10, 20] }
  multivariate_candidates_vs_constraints: { <<: *by_constraints, repeats: 6 }
  multivariate_time_vs_dimension: *longer
  accuracy: { repeats: 100 }
  accuracy_vs_jump: { repeats: 15 }
  regimes: { lengths: [300, 3e3, 5e4, 1e6], repeats: 3, budget: { default: 5 } }
  approximate: { repeats: 3 }

calibration: { repeats: 1500 }
false_alarms: { repeats: 200 }
all_constraints: { length: 3000, repeats: 5 }
ordinary: { repeats: 50 }
delay: { repeats: 100 }
sweep:
  models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
           meanvar, regression, robust, weights, 3 columns]
