# dustbench reproduce --config examples/accuracy/config.yaml

name: accuracy
plugins: [binary_segmentation.py, scores.py]

contenders:
  default: { model: auto } # segment(y), with no settings
  dust-bic: { method: dust, penalty: bic }

simulations: # without their option sigma, so that every method has to estimate it
  blocks: { like: blocks, options: {} }
  fms: { like: fms, options: {} }
  mix: { like: mix, options: {} }
  teeth10: { like: teeth10, options: {} }
  stairs10: { like: stairs10, options: {} }
  noise: { like: trend, parameters: { rise: 0 }, options: {} }

studies:
  signals:
    <<: &field
      metric: accuracy
      # Fryzlewicz tries c = 1 and 1.3.
      methods: [default, dust, dust-bic, wbs-c-1, wbs-c-1.3, seeded-c-1, seeded-c-1.3, skchange-seeded]
      rivals: false
      repeats: 100
    models: [blocks, fms, mix, teeth10, stairs10]
    lengths: [own]
    scores: [mse, f1, distance]
  no_change:
    <<: *field
    models: [noise]
    lengths: [150, 500, 2000]
    scores: [false_alarm]
  threshold:
    <<: *field
    methods: [default, dust, wbs, seeded, skchange-seeded]
    models: [fms, mix]
    lengths: [own]
    against: c
    penalties: [0.5, 0.75, 1, 1.5, 2]
    scores: [f1]
    tradeoff: [false_alarm, recall]
