# The authors' package of the paper's time, github.com/vrunge/dust0.
#| name: r-dust0
#| packages: [dust0]
#| models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance]
#| takes: [trials, successes, floor]

models <- c(
  gauss = "gauss", poisson = "poisson", exponential = "exp", geometric = "geom",
  bernoulli = "bern", binomial = "binom", negbin = "negbin", variance = "variance"
)

solve <- function(y, model, penalty, trials, successes, floor) {
  # Its costs are ours, but divided by the number of trials or successes.
  divisor <- c(trials, successes)
  if (length(divisor)) {
    y <- y / divisor
    penalty <- penalty / divisor
  }
  if (isTRUE(floor > 0)) y <- if (model == "variance") sqrt(y^2 + floor) else y + floor
  # As in the authors' scripts: the closed form for gauss, and quasi-Newton for the rest.
  method <- if (model == "gauss") "detIndex_Eval1" else "detIndex_Eval4"
  dust0::dust.1D(y, penalty, models[[model]], method)$changepoints
}
