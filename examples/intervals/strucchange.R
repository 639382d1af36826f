# The intervals of strucchange's confint, for one shift of the mean.
#| name: strucchange
#| packages: [strucchange, sandwich]
#| models: [gauss]
#| exact: false

# It is told that there is one change. Its variances allow for slow noise, as its manual advises.
solve <- function(y, model) {
  fit <- strucchange::breakpoints(y ~ 1, h = 0.05, breaks = 1)
  ends <- confint(fit, breaks = 1, vcov. = sandwich::kernHAC)$confint
  list(breakpoints = c(ends[, 2], length(y)), intervals = ends[, c(1, 3), drop = FALSE])
}
