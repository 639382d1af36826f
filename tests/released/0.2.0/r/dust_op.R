# Optimal partitioning from the authors' package, as in the paper's introduction.
#| name: r-dust-op
#| packages: [dust]
#| models: [gauss]

solve <- function(y, model, penalty) dust::flat_OP_1D(y, penalty)$changepoints
