# Optimal partitioning from the authors' package of the paper's time.
#| name: r-dust0-op
#| packages: [dust0]
#| models: [gauss]

solve <- function(y, model, penalty) dust0::flat_OP_1D(y, penalty)$changepoints
