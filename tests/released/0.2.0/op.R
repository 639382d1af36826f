#| name: my-op
#| models: [gauss]

solve <- function(y, model, penalty) {
  best <- 0
  last <- integer()
  for (t in seq_along(y)) {
    back <- y[t:1] - y[t]
    costs <- rev(cumsum(back^2) - cumsum(back)^2 / seq_len(t)) / 2
    last[t] <- which.min(best + costs) - 1
    best[t + 1] <- min(best + costs) + penalty
  }
  ends <- length(y)
  while (last[ends[1]] > 0) ends <- c(last[ends[1]], ends)
  ends
}
