# What each study measures. Its sizes are in config/scales.

seed: 2025

studies:
  candidates_over_time:
    metric: candidates
    against: time
    methods: [dust, dust-random]
    panels: [gauss, negbin]
    caption: >-
      Candidates kept at each time on series with no change, for the closed form (dust) and
      for a random point of the dual (dust-random).

  candidates_longest:
    metric: candidates
    against: time
    models: [gauss]
    methods: [dust]
    caption: Candidates kept at each time on the longest series, with no change.

  candidates_random:
    metric: candidates
    against: time
    models: [gauss]
    methods: [dust-random]
    rivals: false
    caption: Candidates that the random point keeps at each time, with no change.

  candidates_vs_length:
    metric: candidates
    against: length
    methods: [dust, fpop]
    panels: [gauss, poisson]
    caption: >-
      Candidates left at the end of a series with no change. FPOP's are the fewest that an
      exact method can keep.

  candidates_vs_penalty:
    metric: candidates
    against: penalty_factor
    methods: [dust, fpop]
    scale_penalty: false
    panels: [gauss, poisson]
    caption: >-
      Candidates left, and changes found, on series with no change under the penalty a log n.

  candidates_vs_penalty_longest:
    metric: candidates
    against: penalty_factor
    models: [gauss, poisson]
    methods: [dust]
    rivals: false
    scale_penalty: false
    caption: >-
      Candidates left, and changes found, on the longest series with no change under the penalty
      a log n.

  time_vs_length:
    metric: seconds
    against: length
    methods:
      [op, pelt, pelt-ruptures, fpop, dust, dust-random, dust-qn, dust-fast,
       r-dust0, r-dust, r-fpopw, r-gfpop]
    fit_from: 3125
    panels: [gauss, poisson]
    caption: Time on series with no change. A method's curve ends where its time budget did.

  time_vs_changes:
    metric: seconds
    against: segments
    methods: [pelt, fpop, dust, dust-fast, r-changepoint, r-fpopw, r-dust0, r-dust]
    panels: [gauss, negbin]
    caption: Time from no change (one segment) to dense changes.

  time_budget:
    metric: seconds
    against: length
    methods:
      [op, pelt, fpop, dust, binseg, dust-fast,
       r-dust0-op, r-dust-op, r-fpopw, r-dust0-gauss, r-dust, r-binseg]
    penalties: [1] # log n, as in the authors' script
    scale_penalty: false
    changes: [9]
    known_segments: true
    target_seconds: 10
    panels: [gauss, poisson]
    caption: >-
      The longest series of ten segments that each method handles in the target time. Binary
      segmentation is approximate, and is told the number of segments. Hollow marks, whose
      numbers are in brackets, are extrapolated from shorter series, and bear no verdict.

  meanvar_candidates:
    metric: candidates
    against: time
    models: [meanvar]
    methods: [pelt, dust, dust-2]
    baseline: pelt
    caption: >-
      Mean and variance, with no change and the penalty 4 log n: candidates kept under one
      constraint (dust) and two (dust-2).

  meanvar_longest:
    metric: candidates
    against: time
    models: [meanvar]
    methods: [dust-2]
    caption: The same under two constraints, on a longer series.

  regression_candidates:
    metric: candidates
    against: time
    models: [regression]
    methods: [pelt, dust, dust-2]
    baseline: pelt
    caption: The same for changes in the slope and intercept of a line, with Gaussian x.

  # The paper's three configurations, in each dimension. The penalty is a d log n, with a = 2
  # unless it is the axis.
  multivariate_candidates_vs_length:
    <<: &multivariate_candidates
      metric: candidates
      models: [gauss]
      methods: [pelt, geomfpop, dust]
    against: length
    caption: Candidates left at the end of a d-variate series with no change.

  multivariate_candidates_vs_penalty:
    <<: *multivariate_candidates
    against: penalty_factor
    caption: Candidates left under the penalty a d log n, with no change.

  multivariate_candidates_vs_changes:
    <<: *multivariate_candidates
    against: segments
    caption: Candidates left, from no change to dense changes.

  multivariate_candidates_vs_constraints:
    <<: *multivariate_candidates
    against: constraints
    methods: [geomfpop, dust]
    caption: >-
      Candidates left with no change, by the number of constraints, which are the nearest lower
      indices. Dashed lines are methods without constraints.

  multivariate_time_vs_length:
    <<: &multivariate_time
      metric: seconds
      models: [gauss]
      methods: [pelt, geomfpop, dust, dust-fast]
    against: length
    fit_from: 1000
    caption: Time on d-variate series with no change.

  multivariate_time_vs_penalty:
    <<: *multivariate_time
    against: penalty_factor
    caption: Time under the penalty a d log n, with no change.

  multivariate_time_vs_changes:
    <<: *multivariate_time
    against: segments
    caption: Time on d-variate series, from no change to dense changes.

  multivariate_time_vs_constraints:
    <<: *multivariate_time
    against: constraints
    methods: [pelt, geomfpop, dust]
    caption: >-
      Time with no change, by the number of constraints. dust has closed forms for 1 and for d,
      and uses quasi-Newton in between.

  multivariate_time_vs_dimension:
    <<: *multivariate_time
    against: dimension
    models: [gauss, poisson]
    methods: [pelt, geomfpop, dust, dust-random, dust-qn, dust-fast]
    caption: Time with no change, by the dimension, for each way to evaluate the dual.

  accuracy:
    metric: accuracy
    methods: [dust, binseg]
    lengths: [2000]
    changes: [4, 19]

  accuracy_vs_jump:
    metric: accuracy
    against: jump
    methods: [dust, binseg]
    rivals: own
    lengths: [1e4]
    changes: [19]
    parameters: { jump: [0.25, 0.35, 0.5, 0.7, 1, 1.4, 1.8] }
    caption: >-
      How well the changes are found, by their size. A jump of 1 is the paper's. F1 is 1 if each
      true change has its own found one less than 10 points away, and no other is found.

  # The paper says that DUST is efficient in all regimes, and doesn't measure most of them.
  regimes:
    metric: seconds
    with_candidates: true
    map: true
    methods: [pelt, fpop, dust, dust-fast]
    rivals: own
    models:
      - gauss
      - poisson
      - exponential
      - geometric
      - bernoulli
      - binomial
      - negbin
      - variance
      - student
      - ar1
      - outliers
      - trend
      - random-walk
      - no-pruning
      - blocks
      - fms
      - mix
      - teeth10
      - stairs10
    changes: [0, 19]
    parameters: { spacing: [random], noise: [1, 0.1] } # each goes to those that take it
    lengths: [300, 3e3, 5e4]
    budget: { default: 0.4, pelt: 0.2 }
    caption: Time on each kind of series that comes with dustbench.

  approximate:
    metric: seconds
    methods: [dust, dust-fast, binseg]
    rivals: own
    models: [blocks, fms, mix, teeth10]
    lengths: [own, 5e3, 5e4]
    budget: { default: 0.6 }
    caption: Time on the standard signals, at their own lengths and stretched.

  # Each study below has a `view`: a table and figures of its own. The top-level key of that name
  # gives its length and repeats.
  all_constraints:
    view: all_constraints
    metric: seconds
    with_candidates: true
    rivals: own
    simulations:
      gauss: &gauss { model: gauss, values: [0, 1], options: { sigma: 1 } }
      poisson: { values: [3, 4] }
      meanvar: { values: [[0, 1], [1, 2]], options: { floor: 0 } }
      gauss-2: { <<: *gauss, dimension: 2 }
      gauss-3: { <<: *gauss, dimension: 3 }
      gauss-5: { <<: *gauss, dimension: 5 }
    changes: [0, 4]
    contenders:
      dust-p-constraints: { method: dust, constraints: p }
      dust-all-constraints: { method: dust, constraints: all }
      geomfpop-seed-0: { method: geomfpop, seed: 0 }
    methods: [dust, dust-p-constraints, dust-all-constraints, fpop, geomfpop-seed-0]
    budget: { default: 3600 }

  false_alarms:
    <<: &in_correlated_noise
      metric: accuracy
      rivals: own
      parameters: { rho: [0, 0.3, 0.5, 0.7, 0.8, 0.9] }
      changes: [0, 1, 12]
      contenders:
        ours-paper: { penalty: paper }
        ours-bic: { penalty: bic }
        ours-auto: { penalty: auto }
        ours-robust: { model: robust, penalty: paper }
        ours-robust-auto: { model: robust, penalty: auto }
      methods: [ours-paper, ours-bic, ours-auto, ours-robust, ours-robust-auto]
      scores: [false_alarm, all_found, right_count]
      margin: 0.03 # of the length
    view: false_alarms
    simulations:
      clear: { like: correlated, parameters: { jump: 1.2 } }
      faint: { like: correlated, parameters: { jump: 0.25 }, changes: [1] }

  spikes:
    <<: *in_correlated_noise
    view: spikes
    simulations:
      clear: { like: correlated, parameters: { jump: 1.2, share: 0.01 } }
      faint: { like: correlated, parameters: { jump: 0.25, share: 0.01 }, changes: [1] }

  ordinary:
    view: ordinary
    metric: accuracy
    rivals: own
    models:
      [weekends, weekends-rise, daily-cycle, yearly-cycle, growing-sales, latency, two-modes,
       step-on-slope, steady-growth, trend-spikes, becomes-noisy, wide-spikes, shared-noise,
       filled-gaps, varying-trials, growing-exposure, uneven-noise, late-change, short-dip,
       uneven-steps]
    simulations:
      wide-spikes: { like: wide-spikes, dimension: 24 }
      shared-noise: { like: shared-noise, dimension: 24 }
    lengths: [own]
    contenders:
      ours-expert: { told: expert, penalty: auto }
      ours-default: { model: auto }
      ours-gauss: { told: nothing, penalty: auto }
      ours-paper: { told: nothing, penalty: paper }
    methods: [ours-expert, ours-default, ours-gauss, ours-paper, skchange-pelt, ruptures-pelt]
    scores: [all_right, silently_wrong]
    margin:
      { default: 3, yearly-cycle: 15, growing-sales: 2, latency: 30, step-on-slope: 5,
        becomes-noisy: 8, shared-noise: 2, varying-trials: 8, growing-exposure: 5,
        uneven-noise: 1, late-change: 0, short-dip: 1, uneven-steps: 4 }

  labelled: # on the folder that the key `labelled` names
    view: labelled
    metric: accuracy
    lengths: [own]
    contenders:
      dust-fast-robust: { model: robust }
      ours-default: { model: auto }
    methods:
      [dust-fast, ours-default, dust-fast-robust, binseg, no-change, skchange-pelt,
       skchange-pelt-scaled, ruptures-pelt, ruptures-pelt-scaled]
    rules:
      default: [bic, auto, hindsight]
      skchange-pelt-scaled: [hindsight]
      ruptures-pelt-scaled: [hindsight]
    scores: [cover, turing_f1]
    margin: 5

calibration: { length: 1000 }
false_alarms: { length: 3000 }
