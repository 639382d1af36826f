# Exercises every rule. Too small to judge most claims.

studies:
  candidates_over_time: { lengths: [300, 2000], repeats: 3 }
  candidates_longest: { lengths: [1e5], repeats: 1 }
  candidates_vs_length: { lengths: { from: 100, to: 1e4, count: 4 }, repeats: 3 }
  candidates_vs_penalty:
    { lengths: [1000], penalties: { from: 0.001, to: 20, count: 6 }, repeats: 3 }
  time_vs_length:
    lengths: [25, 50, 3125, 6250, 12500]
    repeats: 2
    budget: { default: 0.01, dust: 1, fpop: 1, dust-fast: 1 }
  time_vs_changes: { lengths: [1000], changes: [0, 9, 99], repeats: 2 }
  time_budget: { lengths: [500, 1500, 4500], repeats: 2 }
  accuracy: { repeats: 5 }

calibration: { repeats: 20 }
