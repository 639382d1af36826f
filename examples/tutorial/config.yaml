name: three-points
plugins: [three_points.py]

studies:
  kept:
    metric: candidates
    models: [gauss, poisson]
    methods: [pelt, fpop, dust, three-points]
    lengths: [100, 300, 1000, 3000, 10000]
    repeats: 10
