# The speed benchmark and its sweep (docs/speed.md). All series are simulated.
#
# The key `speed` gives the length n and the rounds. A study's lengths are its `shares_of_length`.
# Each of its `races` sets `methods`, by default all others, against a `peer`. That is a method, on
# the same series or on the simulation `series`; or the `unit`; or the same method on a `shorter`
# series. Targets are by a pattern of the case's name: `at_least` a speed, or `at_most` a time.

studies:
  speed:
    <<: &headline
      <<: &timed { view: speed, metric: seconds, rivals: false, budget: { default: 1000 } }
      simulations:
        gauss: &gauss { model: gauss, values: [0, 1], options: { sigma: 1 } }
        # The penalty hides most of the paper's short segments, but not these.
        jumps-of-5: &jumps { <<: *gauss, values: [0, 5], segment_lengths: [10, 100] }
      changes: [0]
      segment_lengths: [10, 100, 1000]
      methods: [dust-fast, skchange-fpop]
    rivals: own
    budget: { default: 20 }
    races:
      - &against_the_peer
        group: against the peer
        peer: skchange-fpop
        at_least:
          "gauss, no change": 12
          "gauss, segments of 1000": 10
          "gauss, segments of *0": 1
          "jumps-of-5, segments of *0": 2

  speed_with_avx2: # it runs where the processor has AVX-512 too
    <<: *headline
    # With no features of its own, numba takes those of the named processor.
    environment: { NUMBA_CPU_NAME: x86-64-v3, NUMBA_CPU_FEATURES: "" }
    races: [{ <<: *against_the_peer, group: with AVX2 alone }]

  speed_in_all_models: # those of the config's `simulations`
    <<: &five_rounds { <<: *timed, most_repeats: { default: 5 } }
    changes: [0]
    segment_lengths: [1000]
    methods: [dust-fast, dust, fpop, skchange-fpop]
    only_on: { dust: [gauss], fpop: [gauss], skchange-fpop: [gauss] }
    races:
      - group: against the peer
        peer: skchange-fpop
        series: gauss
        at_least: { "*, no change": 2, "*, segments of 1000": 3, "gauss, no change, *": 0.8 }

  speed_with_min_size:
    <<: *five_rounds
    simulations:
      gauss: { <<: *gauss, segment_lengths: [1000] }
      jumps-of-5: { <<: *jumps, segment_lengths: [100] }
    contenders: { min-size-2: { min_size: 2 }, min-size-30: { min_size: 30 } }
    methods: [min-size-2, min-size-30, skchange-fpop]
    races: [{ group: against the peer, peer: skchange-fpop, at_least: { "gauss*": 3, "*": 1.5 } }]

  speed_against_others: # with longer segments, an exact PELT takes hours
    <<: &three_rounds { <<: *timed, most_repeats: { default: 3 } }
    simulations:
      gauss: { <<: *gauss, segment_lengths: [1000] }
      jumps-of-5: *jumps
      noise: *gauss
      faint-jump: { <<: *gauss, values: [0, 0.03], changes: [1] }
    methods: [dust-fast, fastcpd-defaults, fastcpd, ruptures-kernelcpd, ruptures-rs]
    only_on: { fastcpd: &often [gauss, jumps-of-5], ruptures-kernelcpd: *often, ruptures-rs: *often }
    races:
      - &other { group: other peers, methods: [dust-fast], peer: fastcpd, names_its_peer: true }
      - { <<: *other, peer: fastcpd-defaults }
      - { <<: *other, peer: ruptures-kernelcpd }
      - { <<: *other, peer: ruptures-rs }

  speed_of_20_segments: # the peers' time is quadratic
    <<: *three_rounds
    shares_of_length: [0.002]
    simulations: { gauss: { <<: *gauss, changes: [4] } }
    contenders:
      20-segments: &twenty { n_segments: 20 }
      ruptures-20: { <<: *twenty, method: ruptures-kernelcpd-counted }
      ruptures-rs-20: { <<: *twenty, method: ruptures-rs-counted }
      ruptures-rs-dynp-20: { <<: *twenty, method: ruptures-rs-dynp }
    methods: [20-segments, ruptures-20, ruptures-rs-20, ruptures-rs-dynp-20]
    races:
      - &counted { <<: *other, methods: [20-segments], peer: ruptures-20 }
      - { <<: *counted, peer: ruptures-rs-20 }
      - { <<: *counted, peer: ruptures-rs-dynp-20 }

  speed_on_100_points:
    <<: *five_rounds
    lengths: [100]
    simulations: { gauss: *gauss }
    methods: [dust-fast, skchange-fpop]
    races: [{ group: size, peer: skchange-fpop }]

  speed_by_size:
    <<: &by_size
      <<: *three_rounds
      methods: [dust-fast]
      races: [{ group: size, peer: shorter, at_most: { "*": 13 } }]
    shares_of_length: [10, 100]
    simulations: { gauss: *gauss }

  speed_by_size_in_columns:
    <<: *by_size
    shares_of_length: [0.1, 1, 10]
    simulations: { gauss-5: &gauss-5 { <<: *gauss, dimension: 5 } }

  speed_with_several_parameters:
    <<: *five_rounds
    simulations:
      gauss-2: { <<: *gauss, dimension: 2 }
      gauss-5: *gauss-5
      gauss-20: { <<: *gauss, dimension: 20 }
      steps-5: { <<: *gauss-5, values: [0, 0.447], segment_lengths: [1e4] } # jumps of length 1
      poisson-5: { model: poisson, values: [3], dimension: 5 }
      meanvar: { like: shapes, model: meanvar }
      regression: { like: shapes, model: regression }
    contenders: { min-size-30: { min_size: 30 } }
    methods: [dust-fast, min-size-30]
    only_on: { min-size-30: [gauss-5] }
    races:
      - group: several parameters
        peer: unit
        at_most:
          { "gauss-2, *": 1.5, "gauss-5, no change": 2, "gauss-20, *": 5, "steps-5, *": 3.5,
            "poisson-5, *": 5, meanvar: 2, regression: 2 }

  speed_on_a_tenth:
    <<: *three_rounds
    shares_of_length: [0.1]
    simulations: { gauss-200: { <<: *gauss, dimension: 200 }, meanvar: { like: shapes, model: meanvar } }
    methods: [dust-fast, dust, dust-2]
    only_on: { dust-fast: [gauss-200], dust: [meanvar], dust-2: [meanvar] }
    races: [{ group: several parameters, peer: unit, at_most: { "meanvar, *": 5 } }]

  speed_on_long_segments:
    <<: *three_rounds
    simulations:
      line: { like: shapes, model: regression, parameters: { shape: trend } }
      noise-2: { like: shapes, dimension: 2 }
      noise-4: { like: shapes, dimension: 4 }
      noise-5: { like: shapes, dimension: 5 }
      running-total: &total { like: shapes, parameters: { shape: running total } }
      wave: &wave { like: shapes, parameters: { shape: wave } }
      lines-on-a-wave: { <<: *wave, model: regression }
    contenders:
      auto-penalty: &auto { penalty: auto }
      2-segments: { n_segments: 2 }
      3-segments: { n_segments: 3 }
      5-segments: { n_segments: 5 }
      6-segments: { n_segments: 6 }
      large-penalty: { penalty: large }
      penalty-path: { penalty: path }
    methods: [auto-penalty, 2-segments, 3-segments, 5-segments, 6-segments, large-penalty, penalty-path]
    only_on:
      auto-penalty: [line, noise-4, noise-5]
      2-segments: [noise-2]
      3-segments: [running-total, wave, lines-on-a-wave]
      5-segments: &smooth [running-total, wave]
      6-segments: *smooth
      large-penalty: *smooth
      penalty-path: [running-total]
    races:
      - group: long segments
        peer: unit
        at_most: { "line, *": 10, "noise-2, *": 10, "noise-*": 15, "lines-*": 60, "*-path": 200, "*": 30 }

  speed_of_n_segments:
    <<: *three_rounds
    simulations: { gauss: { <<: *gauss, changes: [0, 19, 50] } }
    contenders: { 20-segments: *twenty }
    methods: [20-segments, dust]
    races: [{ group: n_segments, peer: dust, at_most: { "*": 40 } }]

  speed_of_the_auto_penalty:
    <<: *five_rounds
    simulations: { correlated: { like: correlated, parameters: { jump: 1 } } }
    parameters: { rho: [0, 0.9] }
    changes: [0, 100]
    contenders: { auto-penalty: *auto }
    methods: [auto-penalty, dust-fast]
    races: [{ group: choosing the penalty, peer: dust-fast, at_most: { "*": 60 } }]

  speed_with_adjustments:
    <<: *three_rounds
    models:
      [weighted, growing-exposure, varying-trials, daily-cycle, latency, two-modes,
       shared-noise, outliers, too-often]
    simulations:
      weighted: { like: shapes, parameters: { weighted: true } }
      shared-noise: { like: shared-noise, dimension: 3 }
      outliers: { like: outliers, changes: [0], segment_lengths: [1000] }
      too-often: { <<: *jumps, segment_lengths: [750] } # so that the min_size binds
    contenders:
      expert: { told: expert, penalty: paper }
      spikes-dropped: { spikes: drop }
      robust: { model: robust }
      robust-min-size-1000: { model: robust, min_size: 1000 }
    methods: [expert, spikes-dropped, robust, robust-min-size-1000]
    only_on:
      expert: [weighted, growing-exposure, varying-trials, daily-cycle, latency, two-modes, shared-noise]
      spikes-dropped: [outliers]
      robust: [outliers]
      robust-min-size-1000: [too-often]
    races:
      - group: weights
        peer: unit
        methods: [expert]
        models: [weighted, growing-exposure, varying-trials]
        at_most: { "*": 3 }
      - group: adjustments
        peer: unit
        methods: [expert, spikes-dropped]
        models: [daily-cycle, latency, two-modes, shared-noise, outliers]
        at_most: { "*": 5 }
      - { group: robust, peer: unit, methods: [robust, robust-min-size-1000], at_most: { "outliers, *": 10 } }

  speed_with_no_settings:
    <<: *three_rounds
    models:
      [gauss, outliers, daily-cycle, walk, running-total, ten-columns, wave, growing-sales, latency,
       trend-spikes, becomes-noisy]
    simulations:
      gauss: { <<: *gauss, changes: [0], segment_lengths: [1000] }
      outliers: { like: outliers, changes: [9] }
      walk: { like: shapes, parameters: { shape: random walk } }
      running-total: *total
      ten-columns: { <<: *gauss, dimension: 10, changes: [9] }
      wave: *wave
    contenders: { no-settings: &no_settings { model: auto } }
    methods: [no-settings]
    races:
      - group: the model auto
        peer: unit
        at_most: { "gauss, *": 0.6, "outliers*": 10, "daily-cycle*": 10, "*": 30 }

  speed_with_no_settings_on_short_series:
    <<: *five_rounds
    lengths: [100, 1000]
    simulations: { gauss: { <<: *gauss, values: [0, 3], changes: [0, 1] } }
    contenders: { no-settings: *no_settings }
    methods: [no-settings]
    races: [{ group: short series, peer: unit }]

  # Where our shortcuts might not pay. A cliff is a time over 1.25 times a plain method's.
  speed_against_dust:
    <<: *three_rounds
    shares_of_length: [0.2]
    simulations:
      noise: *gauss
      constant: { like: shapes, options: { sigma: 1 }, parameters: { shape: constant } }
      trending: { like: trend, parameters: { rise: 200 } }
      heavy-tailed: { like: student, parameters: { df: 2 } }
      autocorrelated: { like: ar1, parameters: { rho: 0.9 } }
      rare-counts: { model: poisson, values: [0.02] }
      heavy-tailed-variance: { like: student, model: variance }
      counts-that-change-often: { model: geometric, values: [0.5, 0.7], segment_lengths: [20] }
    penalties: [0.001, 0.1, 0.5, 2, 20]
    parameters: { min_size: [1, 5, 100] }
    methods: [dust-fast, dust]
    races: [&no_cliff { group: no cliff, peer: dust, at_least: { "*": 0.8 } }]

  speed_against_pelt: # bundles wake most where noise starts to look like change
    <<: *three_rounds
    shares_of_length: [0.01]
    simulations:
      noise: *gauss
      drifting: { like: random-walk, parameters: { step: 0.01 } }
      correlated: { like: ar1, parameters: { rho: 0.8 } }
      heavy-tailed: { like: student }
      short-segments: { <<: *gauss, values: [0, 3], segment_lengths: [30] }
    dimensions: [1, 2, 5, 20]
    penalties: [0.001, 0.1, 0.25, 0.5, 2, 8]
    contenders: { meanvar: { model: meanvar }, meanvar-by-pelt: { model: meanvar, method: pelt } }
    methods: [dust-fast, pelt, meanvar, meanvar-by-pelt]
    races:
      - { <<: *no_cliff, methods: [dust-fast], peer: pelt }
      - { <<: *no_cliff, methods: [meanvar], peer: meanvar-by-pelt }

  speed_with_cells: # searches that are slow enough for cells to take turns. With a trace they take none.
    <<: *three_rounds
    simulations:
      robust-trend: { like: shapes, model: robust, parameters: { shape: trend } }
      robust-wave: { <<: *wave, model: robust }
    penalties: [80]
    contenders: { no-cells: { trace: true } }
    methods: [dust-fast, no-cells]
    races: [{ <<: *no_cliff, peer: no-cells }]

  sweep: # the key `sweep` gives its models, lengths and cap
    view: sweep
    metric: seconds
    rivals: own
    simulations:
      gauss: { like: shapes }
      poisson: { like: shapes, model: poisson }
      exponential: { like: shapes, model: exponential }
      geometric: { like: shapes, model: geometric }
      bernoulli: { like: shapes, model: bernoulli }
      binomial: { like: shapes, model: binomial }
      negbin: { like: shapes, model: negbin, options: { successes: 10 } }
      variance: { like: shapes, model: variance }
      meanvar: { like: shapes, model: meanvar }
      regression: { like: shapes, model: regression }
      robust: { like: shapes, model: robust }
      weights: { like: shapes, parameters: { weighted: true } }
      3-columns: { like: shapes, dimension: 3 }
    parameters:
      shape: [noise, steps, trend, wave, random walk, running total, constant, heavy tails, rare counts]
    contenders:
      default-penalty: { penalty: paper }
      auto-penalty: *auto
      large-penalty: { penalty: large }
      5-segments: { n_segments: 5 }
      20-segments: *twenty
      penalty-path: { penalty: path }
      no-settings: *no_settings
    methods:
      [no-settings, default-penalty, auto-penalty, large-penalty, 5-segments, 20-segments, penalty-path]
