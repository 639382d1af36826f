# The paper's FPOP for Gaussian data.
#| name: r-fpopw
#| packages: [fpopw]
#| models: [gauss]

# Its cost is the full squared error, twice ours.
solve <- function(y, model, penalty) fpopw::Fpop(y, 2 * penalty)$t.est
