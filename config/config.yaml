# Every key is described in README.md, in this folder. This file overrides scales/<scale>.yaml,
# which overrides studies.yaml. `--configfile` and `--config` override all three.

scale: standard # smoke, standard, full or paper
# seed: 1 # in place of the scale's
name: null # of an experiment, which has its own folders and runs only the studies that it asks for

# Narrow the run. null keeps everything.
only: null # studies, such as [time_vs_length]
models: null # such as [gauss, poisson]
methods: null # such as [dust, fpop]
max_length: null

contenders: {} # methods with keywords of `segment`, such as { eager: { method: dust, penalty: bic } }
plugins: [] # files that add rivals, simulations or scores, such as [examples/golden_section.py]
labelled: null # a folder of real series with people's marks, to score the methods on
recordings: {} # your own, such as { cage1: { file: cage1.csv, periods: { night: [0, 12h] } } }

figures: { formats: [png, pdf] }

# The paper's Table 1. Segments alternate between the two values. Its penalty factors for
# binomial and negbin apply to a cost divided by 10, so they are 10 times as large here.
simulations:
  gauss: { values: [0, 1], options: { sigma: 1 } }
  poisson: { values: [3, 4], penalty_scale: 0.6666667 }
  exponential: { values: [1, 0.5], penalty_scale: 0.75, options: { floor: 0 } }
  geometric: { values: [0.5, 0.7], penalty_scale: 0.6666667 }
  bernoulli: { values: [0.5, 0.7], penalty_scale: 0.6666667 }
  binomial: { values: [0.5, 0.7], penalty_scale: 1.6666667, options: { trials: 10 } }
  negbin: { values: [0.5, 0.7], options: { successes: 10 } }
  variance: { values: [1, 2], options: { floor: 0 } }
  meanvar: { values: [[0, 1], [1, 2]], options: { floor: 0 } } # mean and sigma
  regression: { values: [[0, 0], [1, 1]], options: { sigma: 1 } } # slope and intercept; x is normal
