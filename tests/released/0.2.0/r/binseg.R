# Binary segmentation from the package fpop, as in the paper's introduction.
#| name: r-binseg
#| packages: [fpop]
#| models: [gauss]
#| takes: [n_segments]
#| exact: false

# It has no penalty, and must be told where to stop: without n_segments, at the paper's ten.
solve <- function(y, model, penalty, n_segments) {
  changes <- min(if (is.null(n_segments)) 10 else n_segments, length(y) %/% 2) - 1
  c(if (changes > 0) sort(fpop::multiBinSeg(y, changes)$t.est), length(y))
}
