# `make quick`: the paper's main figures and their slopes, in two models. It judges no claim.

name: quick
scale: smoke
peers: []
models: [gauss, poisson]

studies:
  candidates_over_time:
    methods: [pelt, fpop, dust]
    lengths: [3000]
    panels: [gauss, poisson]
    caption: Candidates kept at each time, on series with no change.
  candidates_vs_length: { lengths: { from: 100, to: 1e5, count: 7 } }
  time_vs_length:
    methods: [op, pelt, fpop, dust, dust-fast]
    lengths: [100, 400, 1000, 3125, 6250, 12500, 25000, 1e5]
    repeats: 3
