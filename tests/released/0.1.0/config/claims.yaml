# The paper's claims, and the rule that judges them.
#
# Each claim accepts a range: `accept`, or else the paper's value give or take `tolerance`.
#   holds                     our 95 % interval lies inside that range
#   differs                   it lies wholly outside
#   not tested at this scale  it straddles an end, or the run lacks the claim's `length`
#
# `measure` names a function in dustbench/study/evidence.py, and `of` gives its arguments.
# The method is plain `dust` unless `of` names another variant of the paper.

tolerance: 0.25

claims:
  growth:
    text: Candidates left grow as n^α with α < 0.15
    paper: "< 0.15"
    accept: [-.inf, 0.15]
    measure: slope
    of: { study: candidates_vs_length, length: 1e6 }
    models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance]
  left-closed-form:
    text: Candidates left at n = 1e8, closed form
    paper: 50
    measure: candidates_left
    of: { study: candidates_longest, model: gauss, length: 1e8 }
  left-random:
    text: Candidates left at n = 1e8, random point
    paper: 500
    measure: candidates_left
    of: { study: candidates_longest, model: gauss, length: 1e8, method: dust-random }
  most-left:
    text: Largest median of candidates left over all penalties, n = 1e7
    measure: most_left
    of: { study: candidates_vs_penalty, length: 1e7 }
    paper: { gauss: 24, poisson: 28 }
  quiet-penalty:
    text: Smallest a in β = a log n that mostly finds no change, n = 1e7
    measure: quiet_penalty
    of: { study: candidates_vs_penalty, length: 1e7 }
    paper: { gauss: 0.75, poisson: 0.75 }

  break-even:
    text: Length from which DUST is ahead of FPOP (gauss)
    paper: 5000
    accept: [2500, 10000] # "around 5,000", on a log axis
    measure: break_even
    of: { study: time_vs_length, model: gauss, rival: fpop, length: 1e6 }
  speed-gauss:
    text: Speed of DUST over FPOP at n = 1e6 (gauss)
    paper: 1.19
    accept: [1, 1.49] # the tolerance, but DUST must be ahead
    measure: speed_ratio
    of: { study: time_vs_length, model: gauss, rival: fpop, length: 1e6 }
  smaller-slope:
    text: FPOP's time slope less DUST's is positive
    paper: "> 0"
    accept: [0, .inf]
    measure: slope_difference
    of: { study: time_vs_length, rival: fpop, length: 1e6 }
    models: [gauss, poisson]
  speed-poisson-short:
    text: Speed of DUST over FPOP at n = 100 (poisson)
    paper: 5.88
    measure: speed_ratio
    of: { study: time_vs_length, model: poisson, rival: fpop, length: 100 }
  speed-poisson-long:
    text: Speed of DUST over FPOP at n = 1e6 (poisson)
    paper: 8.15
    measure: speed_ratio
    of: { study: time_vs_length, model: poisson, rival: fpop, length: 1e6 }

  # These four were timed on another machine, so a factor of 2 is allowed. Lengths are
  # extrapolated at most a hundredfold.
  longest-binseg:
    text: Longest ten-segment series in 10 s, binary segmentation
    paper: 75e6
    accept: [37.5e6, 150e6]
    measure: longest
    of: { study: time_budget, model: gauss, method: binseg, length: 7.5e5 }
  longest-dust:
    text: Longest ten-segment series in 10 s, DUST
    paper: 42e6
    accept: [21e6, 84e6]
    measure: longest
    of: { study: time_budget, model: gauss, length: 4.2e5 }
  longest-fpop:
    text: Longest ten-segment series in 10 s, FPOP
    paper: 30e6
    accept: [15e6, 60e6]
    measure: longest
    of: { study: time_budget, model: gauss, method: fpop, length: 3e5 }
  longest-op:
    text: Longest ten-segment series in 10 s, OP
    paper: 120e3
    accept: [60e3, 240e3]
    measure: longest
    of: { study: time_budget, model: gauss, method: op, length: 1.2e3 }

  meanvar-left-one:
    text: Per cent of indices left in meanvar at n = 1e4, one constraint
    paper: 2.95
    measure: share_left
    of: &one { study: meanvar_candidates, length: 1e4 }
  meanvar-work-one:
    text: PELT's work over DUST's in meanvar, one constraint
    paper: 28
    measure: work_saved
    of: *one
  meanvar-left-two:
    text: Per cent of indices left in meanvar at n = 1e4, two constraints
    paper: 1.42
    measure: share_left
    of: &two { <<: *one, method: dust-2 }
  meanvar-work-two:
    text: PELT's work over DUST's in meanvar, two constraints
    paper: 54
    measure: work_saved
    of: *two
  meanvar-left-long:
    text: Per cent of indices left in meanvar at n = 1e6, two constraints
    paper: 0.5
    measure: share_left
    of: { study: meanvar_longest, length: 1e6, method: dust-2 }
  meanvar-share-nearest:
    text: Per cent of prunings in meanvar by the nearest constraint
    paper: 36
    measure: pruning_share
    of: { <<: *two, test: by_nearest }
  meanvar-share-second:
    text: Per cent of prunings in meanvar by the second constraint
    paper: 23
    measure: pruning_share
    of: { <<: *two, test: by_second }
  meanvar-share-together:
    text: Per cent of prunings in meanvar by both constraints together
    paper: 40
    measure: pruning_share
    of: { <<: *two, test: together }

  penalty-scale:
    text: Penalty scale factor of Table 1
    measure: penalty_scale
    paper:
      poisson: 0.667
      exponential: 0.75
      geometric: 0.667
      bernoulli: 0.667
      binomial: 0.167
      negbin: 0.1
      variance: 1

  no-pruning-printed:
    text: Candidates kept of 30 on the Gaussian no-pruning series, as printed
    paper: 30
    accept: [30, 30]
    measure: kept
    of: { series: gauss as printed }
  no-pruning-gauss:
    text: Candidates kept of 30 on the Gaussian no-pruning series, with the factor √(2β/n)
    paper: 30
    accept: [30, 30]
    measure: kept
    of: { series: gauss }
  no-pruning-exponential:
    text: Candidates kept of 30 on the exponential no-pruning series
    paper: 30
    accept: [30, 30]
    measure: kept
    of: { series: exponential }
  visible-poisson:
    text: Inner functions visible of 20 on the rounded Poisson series
    paper: 14
    accept: [14, 14]
    measure: visible
  gap-dual:
    text: Maximum of the dual in the three-point example
    paper: 2.5
    accept: [2.499999, 2.500001]
    measure: duality_gap
    of: { value: dual }
  gap-primal:
    text: Solution of the three-point example, (10 + √7) / 4
    paper: 3.161438
    accept: [3.161437, 3.161439]
    measure: duality_gap
    of: { value: primal }
