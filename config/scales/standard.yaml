# Sized for two cores.

studies:
  candidates_over_time: { lengths: [1e4, 1e5], repeats: 8 }
  candidates_longest: { lengths: [1e8], repeats: 1 }
  candidates_vs_length: { lengths: { from: 100, to: 1e6, count: 13 }, repeats: 10, shards: 2 }
  candidates_vs_penalty:
    { lengths: [1e5], penalties: { from: 0.001, to: 20, count: 16 }, repeats: 7 }
  time_vs_length:
    lengths: [100, 200, 400, 1000, 3125, 6250, 12500, 25000, 1e5, 3e5, 1e6]
    repeats: 4
    budget: { default: 0.6, pelt-ruptures: 0.3, dust: 5, fpop: 5, dust-fast: 5 }
  time_vs_changes: { lengths: [1e3, 1e4], changes: [0, 1, 4, 9, 24, 99, 249, 999], repeats: 3 }
  time_budget:
    lengths: [1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6]
    repeats: 2
    budget: { default: 0.6, dust: 5, fpop: 5 }
  accuracy: { repeats: 100 }

calibration: { repeats: 300 }
