# dustbench reproduce --config examples/intervals/config.yaml
#
# How often the 95 % interval of a change holds the true one, and how wide it is.

name: intervals
plugins: [simulations.py, strucchange.R]

contenders:
  ours: { penalty: auto }

simulations: # with one change in the middle. A jump of 1 is found in about half of the runs.
  gauss: { model: gauss, values: [0, 0.32] }
  robust: { model: robust, values: [0, 0.32], options: { sigma: 1, threshold: 3 } }
  poisson: { model: poisson, values: [3, 3.58] }
  exponential: { model: exponential, values: [1, 0.73] }
  geometric: { model: geometric, values: [0.3, 0.38] }
  bernoulli: { model: bernoulli, values: [0.2, 0.34] }
  binomial: { model: binomial, values: [0.5, 0.55], options: { trials: 10 } }
  negbin: { model: negbin, values: [0.5, 0.535], options: { successes: 10 } }
  variance: { model: variance, values: [1, 1.25] }
  meanvar: { model: meanvar, values: [[0, 1], [0.25, 1.2]] }
  regression: { model: regression, values: [[0, 0], [0.25, 0.25]] }
  ar: { model: ar, values: [[0, -0.3], [0.36, -0.3]], options: { order: 2, floor: 0 } }
  covariance: { like: turning-correlation, dimension: 3 }
  slow-noise: { like: step-in-slow-noise }
  slow-counts: { like: counts-at-a-wandering-rate }

studies:
  models:
    <<: &intervals
      metric: accuracy
      methods: [ours]
      rivals: false
      lengths: [1000]
      changes: [1]
      against: jump
      repeats: 500
      margin: 0.25 # of the length: a change this near counts as found
      scores: [recall, coverage, width]
    models:
      [gauss, robust, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
       meanvar, regression, ar, covariance]
    parameters: { jump: [1, 1.5, 2, 3] }
  slow_noise: &in_slow_noise
    <<: *intervals
    models: [slow-noise, slow-counts]
    parameters: { jump: [1, 1.5, 2, 3], rho: [0, 0.4, 0.7] }
  beside_strucchange: # whose time is quadratic
    <<: *in_slow_noise
    methods: [ours, strucchange]
    models: [slow-noise]
    lengths: [300]
    repeats: 200
