# The authors' later package, github.com/vrunge/dust (not the package of that name on CRAN).
#| name: r-dust
#| packages: [dust]
#| models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance]
#| takes: [trials, successes, floor]

models <- c(
  gauss = "gauss", poisson = "poisson", exponential = "exp", geometric = "geom",
  bernoulli = "bern", binomial = "binom", negbin = "negbin", variance = "variance"
)
has_threads <- "threads" %in% names(formals(dust::dust.1D))

solve <- function(y, model, penalty, trials, successes, floor) {
  # Its costs are ours, but divided by the number of trials or successes.
  divisor <- c(trials, successes)
  if (length(divisor)) {
    y <- y / divisor
    penalty <- penalty / divisor
  }
  if (isTRUE(floor > 0)) y <- if (model == "variance") sqrt(y^2 + floor) else y + floor
  found <- if (has_threads) {
    dust::dust.1D(y, penalty, models[[model]], threads = 1)
  } else {
    dust::dust.1D(y, penalty, models[[model]])
  }
  found$changepoints
}
