# The Gaussian solver that the authors ran for the longest series in 10 s.
#| name: r-dust0-gauss
#| packages: [dust0]
#| models: [gauss]

solve <- function(y, model, penalty) dust0::dust.gauss.1D(y, penalty)$changepoints
