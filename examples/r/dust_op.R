# Optimal partitioning from the authors' later package.
#| name: r-dust-op
#| packages: [dust]
#| models: [gauss]

# Some commits that call themselves 0.2.0 lack flat_OP_1D, so the version tells nothing.
has_flat <- "flat_OP_1D" %in% getNamespaceExports("dust")
has_threads <- "threads" %in% names(formals(dust::dust.1D))

solve <- function(y, model, penalty) {
  found <- if (has_flat) {
    dust::flat_OP_1D(y, penalty)
  } else if (has_threads) {
    dust::dust.1D(y, penalty, "gauss", method = "OP", threads = 1)
  } else {
    dust::dust.1D(y, penalty, "gauss", method = "OP")
  }
  found$changepoints
}
