# The paper's PELT.
#| name: r-changepoint
#| packages: [changepoint]
#| models: [gauss, poisson]

# Its costs are twice ours. Without `class`, it skips fitting the segments and returns their ends.
solve <- function(y, model, penalty) {
  search <- if (model == "gauss") changepoint::cpt.mean else changepoint::cpt.meanvar
  search(
    y,
    penalty = "Manual", pen.value = 2 * penalty, method = "PELT", minseglen = 1, class = FALSE,
    test.stat = if (model == "gauss") "Normal" else "Poisson"
  )
}
