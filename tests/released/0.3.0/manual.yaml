# The code blocks of the manual at f1e8e7f, as tests/manual.py reads them.
README.md:
- language: sh
  text: |
    make quick   # install, and draw the paper's main figures: 2 minutes on two cores
    make test    # run the tests: 7 to 10 minutes
  file: null
- language: console
  text: |
    $ source .venv/bin/activate
    $ dustbench segment examples/data/flow.csv --penalty auto --plot flow.png
    ...
    start end    mean start_label  end_label
        0 180 100.443  2023-01-01 2023-06-29
      180 400  122.78  2023-06-30 2024-02-04
      400 560 112.516  2024-02-05 2024-07-13
      560 730   89.76  2024-07-14 2024-12-30
  file: null
- language: pycon
  text: |
    >>> import dustbench
    >>> dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson").changepoints
    [4]
  file: null
config/README.md:
- language: yaml
  text: |
    only: [time_vs_length, sparse]
    methods: [dust, fpop, dust-fast] # a plug-in's method must be listed too
    simulations:
      rare: { model: poisson, values: [0.1, 1] }
    studies:
      time_vs_length: { models: [gauss, rare], lengths: { from: 1e3, to: 1e5, count: 9 } }
      sparse: { metric: candidates, methods: [dust], lengths: [1e3, 1e4, 1e5], segment_lengths: [500], repeats: 5 }
  file: null
docs/accuracy.md:
- language: sh
  text: |
    make LABELLED=path/to/folder   # or the config key `labelled`
  file: null
docs/activity.md:
- language: sh
  text: |
    dustbench activity examples/data/cage.csv --rate 10 --plot cage.png \
        --period first=0..2min --period second=2min..4min
  file: null
- language: yaml
  text: |
    recordings:
      cage1: { file: examples/data/cage.csv, rate: 10, periods: { first: [0, 2min] } }
  file: null
docs/add-a-model.md:
- language: python
  text: |
    """A change in the scale of Rayleigh amplitudes."""

    from math import inf, log
    from typing import NamedTuple

    import numpy as np

    from dustbench.kernels.compilation import Array
    from dustbench.models.model import Model, Support


    class Rayleigh(NamedTuple):
        centre: float = 0.0  # unused: a family needs at least one field

        def centred(self, y: float) -> "Rayleigh":
            return self

        def statistic(self, y: float) -> float:
            return np.float64(y) ** 2

        def conjugate(self, x: float) -> float:
            return -log(x) - 1 if x > 0 else inf

        def natural(self, x: float) -> float:
            return -1 / x if x > 0 else -inf

        def log_partition(self, theta: float) -> float:
            return -log(-theta) if theta < 0 else inf

        def mean(self, theta: float) -> float:
            return -1 / theta if theta < 0 else inf

        def variance(self, x: float) -> float:
            return x * x

        def mean_bounds(self) -> tuple[float, float]:
            return 0.0, inf

        def natural_bound(self) -> float:
            return 0.0

        def loss(self, y: float) -> float:
            return 0.0

        def level(self, x: float) -> float:
            return x


    def _textbook_costs(y: Array) -> Array:
        sizes = np.arange(1, len(y) + 1)
        return sizes * (np.log(np.cumsum(y**2) / sizes) + 1)


    MODELS = [
        Model(
            "rayleigh",
            family=lambda y: Rayleigh(),
            support=lambda: Support(low=1e-100),
            parameters=lambda level: {"scale": np.sqrt(level / 2)},
            sample=lambda rng, scale: rng.rayleigh(scale),
            textbook_costs=_textbook_costs,
        )
    ]
  file: src/dustbench/models/rayleigh.py
- language: sh
  text: |
    for method in dust dust-fast fpop; do dustbench check $method --model rayleigh; done
  file: null
- language: sh
  text: |
    snakemake --cores 2 --config scale=smoke "simulations={rayleigh: {values: [1, 2]}}" \
        "models=[rayleigh]" "only=[time_vs_length]"
  file: null
docs/add-a-rule.md:
- language: python
  text: |
    import dustbench
    from dustbench.rules import decision, x_max


    @dustbench.pruning_rule("two-points")
    def prune(family, triple):
        x = min(1.0, x_max(family, triple) / 2)
        return triple.excess >= 0 or decision(family, triple, x) >= 0
  file: two_points.py
- language: sh
  text: |
    dustbench race two_points.py
  file: null
- language: sh
  text: |
    dustbench check two-points --plugin two_points.py
  file: null
- language: sh
  text: |
    snakemake --cores 2 --config scale=smoke "plugins=[two_points.py]"
  file: null
- language: python
  text: |
    import dustbench


    @dustbench.competitor("my-method", models=["gauss"], exact=True)
    def solve(y, model, penalty):
        return [len(y)]  # the segments' ends
  file: null
- language: toml
  text: |
    [project.entry-points."dustbench.plugins"]
    mine = "my_package.rivals"
  file: null
docs/adjust.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> fails, runs = [1, 52, 0, 48, 150, 3, 160], [10, 1000, 12, 1000, 1000, 20, 1000]
    >>> dustbench.segment(fails, "binomial", trials=runs).to_frame().round(2)
       start  end     p
    0      0    4  0.05
    1      4    7  0.15
  file: null
docs/api.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> found = dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson")
    >>> found.breakpoints
    [4, 8]
    >>> found.to_frame()
       start  end  rate
    0      0    4   1.0
    1      4    8  10.0
  file: null
docs/code.md:
- language: text
  text: |2
     driver.py, in Python                         a loop, compiled
     Search.run:                                  while may_go_on(...):
         make room in the table    --- Ledger -->     update the candidates, find Q_t, prune
         tell the progress         <-- Pause ----     (after about a million updates, or when full)
         hear Ctrl-C, and go on
  file: null
docs/experiment.md:
- language: sh
  text: |
    dustbench reproduce --config examples/experiment/config.yaml
    dustbench slopes results/bursts --format latex
  file: null
docs/files.md:
- language: sh
  text: |
    dustbench segment examples/data/flow.csv --column volume --penalty auto --plot flow.png
    dustbench segment examples/data/flow.csv --model robust --n-segments 4
    dustbench segment examples/data/visits.csv --model poisson --format json
    cut -d, -f2 examples/data/flow.csv | dustbench segment - --sigma 6 --penalty 30
  file: null
- language: sh
  text: |
    dustbench segment examples/data/shops.csv --by shop --period 1w --format csv --plot shops.png
  file: null
docs/from-ruptures.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> import numpy as np
    >>> signal = np.repeat([0.0, 5.0, 1.0], 100) + np.random.default_rng(0).normal(size=300)
    >>> search = dustbench.Dust(model="l2", min_size=2).fit(signal)
    >>> search.predict(pen=12)
    [100, 200, 300]
    >>> search.predict(n_bkps=1)
    [100, 300]
  file: null
- language: pycon
  text: |
    >>> dustbench.segment(signal, sigma=1, penalty=12 / 2, min_size=2).breakpoints
    [100, 200, 300]
  file: null
docs/install.md:
- language: sh
  text: |
    make setup
    source .venv/bin/activate
  file: null
docs/penalty.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> import pandas as pd
    >>> y = pd.read_csv("examples/data/flow.csv")["volume"]
    >>> path = dustbench.penalty_path(y, "gauss", penalties=(50, 2000), min_size=2)
    >>> path.to_frame().round()
       n_segments    cost  penalty_low  penalty_high
    0           2  2405.0       1249.0        2000.0
    1           3  1156.0        307.0        1249.0
    2           4   849.0         50.0         307.0
    >>> path[2].changepoints
    [180, 400, 560]
  file: null
docs/r.md:
- language: r
  text: |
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
  file: op.R
- language: sh
  text: |
    dustbench race op.R
    dustbench check my-op --plugin op.R
    snakemake --cores 2 --config scale=smoke "plugins=[op.R]"
  file: null
docs/regimes.md:
- language: sh
  text: |
    snakemake --cores 2 --config name=regimes "only=[regimes, accuracy_vs_jump, approximate]"
  file: null
docs/robust.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> y = [0, 1, 0, 40, 1, 0, 1, 0, 9, 8, 9, 8, 9, 8]
    >>> found = dustbench.segment(y, "robust", sigma=1)
    >>> found.changepoints, found.outliers
    ([8], [3])
  file: null
docs/signs.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> import pandas as pd
    >>> orders = pd.read_csv("examples/data/orders.csv")["orders"]
    >>> found = dustbench.segment(orders, "auto")
    >>> found.explanation
    'Chose model="gauss" for changes of level, period=7 for a cycle.'
    >>> found.settings
    {'model': 'gauss', 'period': 7, 'penalty': 'auto'}
    >>> dustbench.segment(orders, **found.settings).changepoints == found.changepoints
    True
  file: null
docs/simulations.md:
- language: python
  text: |
    import dustbench


    @dustbench.simulation("heavy", model="gauss", options={"sigma": 1})
    def make(rng, n, df=3):
        y = rng.standard_t(df, size=n)
        y[n // 2 :] += 2
        return y, [n // 2, n]
  file: null
- language: yaml
  text: |
    simulations:
      river: { file: examples/data/flow.csv, column: volume }
  file: null
docs/stream.md:
- language: pycon
  text: |
    >>> import dustbench
    >>> stream = dustbench.Stream("gauss", penalty=10, sigma=1)
    >>> stream.append([0.2, -0.1, 0.3, 0.0, 9.1, 8.8, 9.2])
    >>> stream.append(9.0)
    >>> stream.result().breakpoints, stream.settled
    ([4, 8], [4])
  file: null
- language: sh
  text: |
    tail -f -n +1 examples/data/flow.csv |
        dustbench stream --penalty 100 --sigma 4 --state flow.state --from-start
  file: null
docs/tutorial-rule.md:
- language: python
  text: |
    import dustbench
    from dustbench.rules import decision, x_max


    @dustbench.pruning_rule("three-points")
    def prune(family, triple):
        for x in (0.1, 1.0, 10.0):
            if x < x_max(family, triple) and decision(family, triple, x) >= 0:
                return True
        return triple.excess >= 0  # PELT's test
  file: examples/tutorial/three_points.py
- language: sh
  text: |
    dustbench race examples/tutorial/three_points.py
  file: null
- language: text
  text: |
    method        exact  n    candidates left  growth             speed against dust
    three-points  yes    1e5  339              1.52 [1.40, 1.65]  0.046 [0.035, 0.06]
    dust          yes    1e5  14               1.01 [0.95, 1.07]  1
    fpop          yes    1e5  9.75             0.93 [0.83, 1.04]  1.5 [1.3, 1.8]
    pelt          yes    1e4  9980             1.93 [1.61, 2.26]  0.0091 [0.0067, 0.012]
  file: null
- language: yaml
  text: |
    name: three-points
    plugins: [three_points.py]

    studies:
      kept:
        metric: candidates
        models: [gauss, poisson]
        methods: [pelt, fpop, dust, three-points]
        lengths: [100, 300, 1000, 3000, 10000]
        repeats: 10
  file: examples/tutorial/config.yaml
- language: sh
  text: |
    dustbench reproduce --config examples/tutorial/config.yaml
  file: null
- language: console
  text: |
    $ dustbench slopes results/three-points
    kept: candidates against length, with 95 % intervals
    model    method        slope              fitted on
    gauss    pelt          0.99 [0.98, 1.01]  100 to 1e4
    poisson  pelt          1.02 [1.01, 1.03]  100 to 1e4
    gauss    fpop          0.18 [0.13, 0.23]  100 to 1e4
    poisson  fpop          0.17 [0.12, 0.21]  100 to 1e4
    gauss    dust          0.16 [0.11, 0.21]  100 to 1e4
    poisson  dust          0.20 [0.14, 0.26]  100 to 1e4
    gauss    three-points  0.53 [0.48, 0.57]  100 to 1e4
    poisson  three-points  0.55 [0.50, 0.60]  100 to 1e4
  file: null
docs/tutorial.md:
- language: console
  text: |
    $ dustbench segment examples/data/flow.csv --plot first.png
    dustbench: warning: Neighbouring residuals are strongly correlated, as with slow noise or a running total, which can give false changes. Try --penalty auto.
    columns volume, model gauss, method dust-fast, penalty 13.1861, sigma 3.98376, floor none, min_size 1, cost 878.734

    start end    mean start_label  end_label
        0  41    98.9  2023-01-01 2023-02-10
       41  51  111.16  2023-02-11 2023-02-20
       51 180 100.102  2023-02-21 2023-06-29
    ...
  file: null
- language: console
  text: |
    $ dustbench segment examples/data/flow.csv --penalty auto --plot auto.png
    columns volume, model gauss, method dust-fast, penalty 117.111, sigma 3.98376, floor none, min_size 1, cost 1317.39

    start end    mean start_label  end_label
        0 180 100.443  2023-01-01 2023-06-29
      180 400  122.78  2023-06-30 2024-02-04
      400 560 112.516  2024-02-05 2024-07-13
      560 730   89.76  2024-07-14 2024-12-30
  file: null
- language: console
  text: |
    $ dustbench path examples/data/flow.csv --max-segments 8 --plot path.png
    columns volume, model gauss, method dust-fast, sigma 3.98376, floor none, min_size 1

    n_segments    cost penalty_low penalty_high changepoints
             1 4561.41     2156.05          inf
             2 2405.35     1248.97      2156.05 560
             3 1156.38     307.436      1248.97 180 560
             4 848.948     19.8661      307.436 180 400 560
             6 809.216     16.1353      19.8661 41 51 180 400 560
             8 776.946     15.0362      16.1353 41 51 180 236 240 400 560
  file: null
- language: pycon
  text: |
    >>> import dustbench
    >>> import pandas as pd
    >>> flow = pd.read_csv("examples/data/flow.csv", index_col="date", parse_dates=True)["volume"]
    >>> found = dustbench.segment(flow, penalty="auto")
    >>> found.changepoints, found.warnings
    ([180, 400, 560], [])
    >>> found.plot().figure.savefig("flow.png")
  file: null
- language: console
  text: |
    $ dustbench segment examples/data/orders.csv --penalty auto
    dustbench: warning: The values follow a cycle of 7 rows, which can pass for changes or hide them. Try --period 7.
    ...
  file: null
- language: console
  text: |
    $ dustbench segment examples/data/orders.csv --penalty auto --period 7 --plot orders.png
    ...
    start end    mean start_label  end_label
        0  79 277.925  2024-01-01 2024-03-19
       79 140  306.95  2024-03-20 2024-05-19
  file: null
- language: console
  text: |
    $ dustbench segment examples/data/shops.csv --by shop --model auto --plot shops.png
    columns orders, by shop, model gauss, method dust-fast, floor none, min_size 1, period 7
    Groups 'harbour', 'market', 'station': Chose --model gauss for changes of level, --period 7 for a cycle.

       shop start end    mean start_label  end_label
    harbour     0  79 277.925  2024-01-01 2024-03-19
    harbour    79 140  306.95  2024-03-20 2024-05-19
     market     0 140 276.414  2024-01-01 2024-05-19
    station     0  80 276.372  2024-01-01 2024-03-20
    station    80 140  231.47  2024-03-21 2024-05-19
  file: null
docs/which-model.md:
- language: sh
  text: |
    dustbench segment examples/data/visits.csv --model poisson --plot visits.png
  file: null
docs/workflow.md:
- language: sh
  text: |
    make
  file: null
- language: snakemake
  text: |
    module dustbench:
        snakefile:
            "dustbench/workflow/Snakefile"
        config:
            {"name": "mine", "scale": "smoke", "only": ["candidates_vs_length"], "models": ["gauss"]}


    use rule * from dustbench as dustbench_*


    rule slopes:
        input:
            "results/mine/slopes.csv",
        output:
            "my_slopes.csv",
        shell:
            "cp {input} {output}"
  file: Snakefile
