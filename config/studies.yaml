# What each study measures. Its sizes are in config/scales.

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
    rivals: false
    caption: Candidates kept at each time on the longest series, with no change.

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

  time_vs_length:
    metric: seconds
    against: length
    methods: [op, pelt, pelt-ruptures, fpop, dust, dust-random, dust-qn, dust-fast]
    fit_from: 3125
    panels: [gauss, poisson]
    caption: Time on series with no change. A method's curve ends where its time budget did.

  time_vs_changes:
    metric: seconds
    against: segments
    methods: [pelt, fpop, dust, dust-fast]
    panels: [gauss, negbin]
    caption: Time from no change (one segment) to dense changes.

  time_budget:
    metric: seconds
    against: length
    methods: [op, pelt, fpop, binseg, dust, dust-fast]
    changes: [9]
    known_segments: true
    target_seconds: 10
    panels: [gauss, poisson]
    caption: >-
      The longest series of ten segments that each method handles in the target time. Binary
      segmentation is approximate, and is told the number of segments. Hollow marks are
      extrapolated from shorter series.

  accuracy:
    metric: accuracy
    methods: [dust, binseg]
    lengths: [2000]
    changes: [4, 19]

calibration: { length: 1000 }
