# The paper's claims, and the rule that judges them. docs/paper.md explains the verdicts.
#
#   paper, accept  The paper's value, and the range that agrees with it: by default, give or take
#                  `tolerance`. A `paper` for each model, or `models`, makes a claim of each.
#   measure, of    A function in dustbench/study/analyse/evidence, and its arguments. The method is
#                  plain `dust` unless `of` names another variant of the paper. It names the
#                  paper's regime and penalty too, so that no other series can settle the claim.
#                  Of several studies, the first that can test the claim does.
#   raced          What replaces `of`'s entries to race the paper's own packages. Of several methods,
#                  the first that ran gives the verdict, and the others stand beside it.
#   machine        The paper's, where only a machine's absolute speed is at stake.
#   readings       The ways to read a text that doesn't determine the experiment.
#   ours           True, or the models, where the paper doesn't make the claim.
#   better         The direction that favours DUST.
#   section, figure, note   For the report.

tolerance: 0.25

claims:
  order-in-10-s:
    <<: &introduction { section: 1 Introduction, figure: time_budget }
    text: DUST handles a longer series in 10 s than FPOP, by a factor
    paper: 1.4
    accept: [1, .inf] # the order, as the lengths depend on the machine
    better: higher
    measure: longest_ratio
    of:
      <<: &budget { study: time_budget, model: gauss, regime: 9 changes, penalty_factor: 1, dimension: 1 }
      rival: fpop
    raced: { method: &flat [r-dust0-gauss, r-dust], rival: r-fpopw }
  longest-binseg:
    <<: &longest
      <<: *introduction
      measure: longest
      machine: &machine an Apple M1
      note: a factor of 2 is allowed
    text: Longest ten-segment series in 10 s, binary segmentation
    paper: 75e6
    accept: [37.5e6, 150e6]
    of: { <<: *budget, method: binseg }
    raced: { method: r-binseg }
  longest-dust:
    <<: *longest
    text: Longest ten-segment series in 10 s, DUST
    paper: 42e6
    accept: [21e6, 84e6]
    better: higher
    of: *budget
    raced: { method: *flat }
  longest-fpop:
    <<: *longest
    text: Longest ten-segment series in 10 s, FPOP
    paper: 30e6
    accept: [15e6, 60e6]
    of: { <<: *budget, method: fpop }
    raced: { method: r-fpopw }
  longest-op:
    <<: *longest
    text: Longest ten-segment series in 10 s, OP
    paper: 120e3
    accept: [60e3, 240e3]
    of: { <<: *budget, method: op }
    raced: { method: [r-dust0-op, r-dust-op] }

  no-pruning-printed:
    <<: &no_pruning
      section: 2.2 Series that nothing prunes
      figure: worst_case_series
      paper: 30
      accept: [30, 30]
      measure: kept
    text: Candidates kept of 30 on the Gaussian no-pruning series, as printed
    of: { series: gauss as printed }
    note: the printed factor √(β/n) is for the full squared error, and the paper's cost is half that
  no-pruning-gauss:
    <<: *no_pruning
    text: Candidates kept of 30 on the Gaussian no-pruning series, with the factor √(2β/n)
    ours: true
    of: { series: gauss }
  no-pruning-exponential:
    <<: *no_pruning
    text: Candidates kept of 30 on the exponential no-pruning series
    of: { series: exponential }

  meanvar-left-one:
    <<: &meanvar { section: 3.4 Changes in mean and variance, figure: meanvar_candidates }
    text: Mean per cent of indices left in meanvar at n = 1e4, one constraint
    paper: 2.95
    better: lower
    measure: share_left
    of: &one
      <<: &quiet { regime: no change, penalty_factor: 2, dimension: 1 }
      study: meanvar_candidates
      length: 1e4
  meanvar-work-one:
    <<: *meanvar
    text: PELT's work over DUST's in meanvar, one constraint
    paper: 28
    better: higher
    measure: work_saved
    of: *one
  meanvar-left-two:
    <<: *meanvar
    text: Mean per cent of indices left in meanvar at n = 1e4, two constraints
    paper: 1.42
    better: lower
    measure: share_left
    of: &two { <<: *one, method: dust-2 }
  meanvar-work-two:
    <<: *meanvar
    text: PELT's work over DUST's in meanvar, two constraints
    paper: 54
    better: higher
    measure: work_saved
    of: *two
  meanvar-left-long:
    <<: *meanvar
    text: Mean per cent of indices left in meanvar at n = 1e6, two constraints
    paper: 0.5
    better: lower
    measure: share_left
    of: { <<: *quiet, study: meanvar_longest, length: 1e6, method: dust-2 }
  meanvar-pelt:
    <<: *meanvar
    text: Per cent of indices that PELT prunes in meanvar at n = 1e4
    paper: 0
    accept: [-.inf, 0.5] # the shares beside it are whole per cents
    measure: share_pruned
    of: { <<: *one, method: pelt }
  meanvar-share-nearest:
    <<: &share { <<: *meanvar, measure: pruning_share }
    text: Per cent of prunings in meanvar by the nearest constraint
    paper: 36
    of: { <<: *two, test: by_nearest }
  meanvar-share-second:
    <<: *share
    text: Per cent of prunings in meanvar by the second constraint
    paper: 23
    of: { <<: *two, test: by_second }
  meanvar-share-together:
    <<: *share
    text: Per cent of prunings in meanvar by both constraints together
    paper: 40
    of: { <<: *two, test: together }

  gap-dual:
    <<: &gap { section: 4.2 The duality gap, figure: duality_gap, measure: duality_gap }
    text: Maximum of the dual in the three-point example
    paper: 2.5
    accept: [2.499999, 2.500001]
    of: { value: dual }
  gap-primal:
    <<: *gap
    text: Solution of the three-point example, (10 + √7) / 4
    paper: 3.161438
    accept: [3.161437, 3.161439]
    of: { value: primal }

  penalty-scale:
    section: 5.1 Penalty scale factors
    text: Penalty scale factor of Table 1
    note: the text doesn't say how many series must show no change, or how the data are scaled
    measure: penalty_scale
    paper:
      poisson: 0.667
      exponential: 0.75
      geometric: 0.667
      bernoulli: 0.667
      binomial: 0.167
      negbin: 0.1
      variance: 1
    readings:
      median: { text: "No change in half of the series, at n = 1000" }
      most: { text: "No change in 95 % of them", of: { reading: most } }
      longer: { text: "The same at n = 1e4", of: { reading: longer } }
      rescaled:
        text: Half of the series, rescaled as the authors' package can
        of: { reading: rescaled }

  left-closed-form:
    <<: &left
      section: &capacity 5.2.1 Pruning capacity
      figure: candidates_longest
      better: lower
      measure: candidates_left
    text: Candidates left at n = 1e8, closed form (gauss)
    paper: 50
    of: &left_of { <<: *quiet, study: candidates_longest, model: gauss, length: 1e8 }
  left-closed-form-negbin:
    <<: *left
    text: Candidates left at n = 1e8, closed form (negbin)
    paper: 50
    of: { <<: *left_of, study: [candidates_longest, candidates_over_time], model: negbin }
  left-random:
    <<: *left
    text: Candidates left at n = 1e8, random point
    paper: 500
    of: { <<: *left_of, study: [candidates_longest, candidates_random], method: dust-random }
    note: one run takes hours, so only the paper scale has it
  growth:
    <<: &growth { section: *capacity, figure: candidates_vs_length, better: lower }
    text: Candidates left grow as n^α with α < 0.15
    paper: "< 0.15"
    accept: [-.inf, 0.15]
    measure: slope
    of: { <<: *quiet, study: candidates_vs_length, length: 1e6 }
    models: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance]
    ours: [exponential, geometric, bernoulli, binomial, negbin, variance]
  near-fpop:
    <<: *growth
    text: DUST keeps slightly more candidates than FPOP, by a factor, at n = 1e6
    note: from the conclusion, which gives no figure
    paper: a little over 1
    accept: [1, 1.25]
    measure: kept_over
    of: { <<: *quiet, study: candidates_vs_length, rival: fpop, length: 1e6 }
    readings:
      tolerance: { text: Up to a quarter more }
      twice: { text: Up to twice as many, accept: [1, 2] }
    models: [gauss, poisson]

  speed-poisson-long:
    <<: &race
      section: &competition 5.2.2 Time competition
      figure: time_vs_length
      better: higher
      measure: speed_ratio
      raced: { method: &packages [r-dust0, r-dust], rival: { gauss: r-fpopw, poisson: r-gfpop } }
    text: Speed of DUST over FPOP at n = 1e6 (poisson)
    paper: 8.15
    of: &poisson { <<: *quiet, study: time_vs_length, model: poisson, rival: fpop, length: 1e6 }
  speed-poisson-short:
    <<: *race
    text: Speed of DUST over FPOP at n = 100 (poisson)
    paper: 5.88
    of: { <<: *poisson, length: 100, searches: true }
  ahead-poisson:
    <<: *race
    text: DUST's least speed over FPOP, from n = 100 to 1e6 (poisson)
    paper: "> 1"
    accept: [1, .inf]
    measure: least_speed_ratio
    of: { <<: *poisson, shortest: 100, searches: true }
  speed-gauss:
    <<: *race
    text: Speed of DUST over FPOP at n = 1e6 (gauss)
    paper: 1.19
    accept: [1, 1.49] # the tolerance, but DUST must be ahead
    of: &gauss { <<: *poisson, model: gauss }
  speed-gauss-short:
    <<: *race
    text: Speed of DUST over FPOP at n = 100 (gauss)
    paper: "< 1"
    accept: [-.inf, 1]
    of: { <<: *gauss, length: 100, searches: true }
  break-even:
    <<: *race
    text: Length from which DUST is ahead of FPOP (gauss)
    paper: 5000
    accept: [2500, 10000] # "around 5,000", on a log axis
    better: lower
    measure: break_even
    of: { <<: *gauss, searches: true }
  smaller-slope:
    <<: *race
    text: FPOP's time slope less DUST's is positive
    paper: "> 0"
    accept: [0, .inf]
    measure: slope_difference
    of: { <<: *quiet, study: time_vs_length, rival: fpop, length: 1e6 }
    models: [gauss, poisson]
  time-growth:
    <<: *race
    text: DUST's time grows as n^(1 + α) with α < 0.15
    paper: "< 1.15"
    accept: [-.inf, 1.15]
    better: lower
    measure: slope
    of: { <<: *quiet, study: time_vs_length, length: 1e6 }
    raced: &raced { method: *packages }
    models: [gauss, poisson]
  steady-time:
    <<: &regimes { section: *competition, figure: time_vs_changes }
    text: DUST's time with changes, at worst, over its time with none, at n = 1e4
    note: the paper calls no change the hardest case, and gives no figure
    paper: "≤ 1"
    accept: [-.inf, 1.25]
    better: lower
    measure: slowdown_with_changes
    of: { study: time_vs_changes, length: 1e4, penalty_factor: 2, dimension: 1 }
    raced: *raced
    models: [gauss, negbin]
  ahead-of-pelt:
    <<: *regimes
    text: Speed of DUST over PELT with no change, at n = 1e4 (gauss)
    paper: "> 1"
    accept: [1, .inf]
    better: higher
    measure: speed_ratio
    of: { <<: *quiet, study: time_vs_changes, model: gauss, rival: pelt, length: 1e4 }
    raced: { method: *packages, rival: r-changepoint }

  most-left:
    <<: &penalty { section: 5.2.3 Pruning exploration, figure: candidates_vs_penalty_longest }
    text: Largest median of candidates left over all penalties, n = 1e7
    better: lower
    measure: most_left
    of: &by_penalty
      study: [candidates_vs_penalty, candidates_vs_penalty_longest]
      length: 1e7
      regime: no change
      dimension: 1
    paper: { gauss: 24, poisson: 28 }
  rise-with-penalty:
    <<: *penalty
    text: Candidates gained for a tenfold penalty, up to a = 1, at n = 1e7
    paper: "> 0"
    accept: [0, .inf]
    measure: trend_in_penalty
    of: { <<: *by_penalty, between: [0, 1] }
    models: [gauss, poisson]
  fall-with-penalty:
    <<: *penalty
    text: Candidates gained for a tenfold penalty, from a = 1 on, at n = 1e7
    paper: "< 0"
    accept: [-.inf, 0]
    measure: trend_in_penalty
    of: { <<: *by_penalty, between: [1, 20] }
    models: [gauss, poisson]
  quiet-penalty:
    <<: *penalty
    text: Smallest a in β = a log n that mostly finds no change, n = 1e7
    measure: quiet_penalty
    of: *by_penalty
    paper: { gauss: 0.75, poisson: 0.75 }
    accept: [-.inf, 0.75]
    note: the paper says that 0.75 is enough, and not that less fails

  twelve-hours:
    <<: &mice { section: 6 Mouse monitoring, figure: activity }
    text: Seconds for 12 hours at 10 Hz (n = 4e5), in the variance model with no change
    paper: a few
    accept: [-.inf, 10]
    machine: *machine
    better: lower
    measure: seconds
    of: { <<: *quiet, study: time_vs_length, model: variance, length: 4e5 }
    raced: *raced
  mice:
    <<: *mice
    text: Both mice are more active at night, and A7 more so than ColQ
    paper: Table 2
    accept: [-.inf, .inf]
    measure: out_of_reach
    of: { because: the recordings are not public }

  visible-poisson:
    section: Appendix, the Poisson functional cost
    figure: worst_case_poisson
    text: Inner functions visible of 20 on the rounded Poisson series
    note: the printed penalty lacks a factor n, and the authors' script rounds otherwise than the text
    paper: 14
    accept: [14, 14]
    measure: visible
    readings:
      ceiling: { text: "Values rounded up, and n times the printed penalty" }
      printed-penalty: { text: "The same with the printed penalty", of: { reading: printed-penalty } }
      nearest: { text: Values rounded to the nearest count, of: { reading: nearest } }
      running-sums:
        text: Running sums rounded, as in the authors' script
        of: { reading: running-sums }
