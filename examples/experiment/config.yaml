# dustbench reproduce --config examples/experiment/config.yaml

name: bursts
plugins: [rule.py, bursts.py]

studies:
  speed: # how the time grows, with faint bursts and with clear ones
    metric: seconds
    models: [bursts]
    methods: [dust, fpop, grid]
    parameters: { height: [0.5, 2] }
    lengths: [300, 1e3, 3e3, 1e4]
    repeats: 3
  points: # what each further point of the grid prunes
    metric: candidates
    against: points
    models: [bursts]
    methods: [dust, grid]
    parameters: { height: [0.5] }
    lengths: [1e4]
    repeats: 10

figures:
  formats: [pdf, svg, png]
  size: [6, 2.8]
  labels: { dust: DUST, fpop: FPOP, grid: Grid }
  colours: { fpop: black }
  titles: false
  fits: false
