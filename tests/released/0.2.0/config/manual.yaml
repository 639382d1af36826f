only: [time_vs_length, sparse]
methods: [dust, fpop, dust-fast]
simulations:
  rare: { model: poisson, values: [0.1, 1] }
studies:
  time_vs_length: { models: [gauss, rare], lengths: { from: 1e3, to: 1e5, count: 9 } }
  sparse: { metric: candidates, methods: [dust], lengths: [1e3, 1e4, 1e5], segment_lengths: [500], repeats: 5 }
recordings:
  cage1: { file: cage1.csv, rate: 10, periods: { night: [0, 12h], day: [12h, 24h] } }
