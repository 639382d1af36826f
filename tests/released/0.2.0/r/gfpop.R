# The paper's FPOP for counts.
#| name: r-gfpop
#| packages: [gfpop]
#| models: [poisson]

# Building the graph takes longer than a short search, so repeated calls share one.
graph <- NULL
graph_penalty <- NULL

solve <- function(y, model, penalty) {
  if (!identical(penalty, graph_penalty)) {
    graph <<- gfpop::graph(type = "std", penalty = penalty) # its cost is ours
    graph_penalty <<- penalty
  }
  gfpop::gfpop(y, graph, type = "poisson")$changepoints
}
