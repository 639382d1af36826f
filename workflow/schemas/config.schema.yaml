$schema: https://json-schema.org/draft/2020-12/schema
description: The merged configuration of a run (config/README.md).
type: object
additionalProperties: false
required: [scale, seed, simulations, studies, calibration, tolerance, claims, name, only, models,
           methods, max_length, plugins, peers, timeout, activity_hours, labelled, recordings,
           figures, false_alarms, delay, ordinary, all_constraints, speed, sweep, contenders]
properties:
  scale: { type: string }
  name: { type: [string, "null"], pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,99}$" }
  seed: { type: integer, minimum: 0 }
  only: { $ref: "#/$defs/filter" }
  models: { $ref: "#/$defs/filter" }
  methods: { $ref: "#/$defs/filter" }
  max_length: { type: [integer, "null"], minimum: 1 }
  plugins: { type: array, items: { type: string } }
  peers: { type: array, items: { type: string } }
  timeout: { type: number, exclusiveMinimum: 0 }
  activity_hours: { type: number, minimum: 0.05, maximum: 240 }
  labelled: { type: [string, "null"] }
  figures:
    type: object
    additionalProperties: false
    properties:
      formats: { type: array, minItems: 1, uniqueItems: true, items: { enum: [png, pdf, svg] } }
      size:
        { type: array, minItems: 2, maxItems: 2, items: { type: number, minimum: 1.5, maximum: 20 } }
      labels: { type: object, additionalProperties: { type: string, maxLength: 100 } }
      colours: { type: object, additionalProperties: { type: string } }
      hide: { type: array, items: { type: string } }
      titles: { type: boolean }
      bands: { type: boolean }
      fits: { type: boolean }
  recordings:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        <<: &reading
          file: { type: string }
          columns: { type: array, items: { type: [string, integer] } }
          missing: { enum: [refuse, drop] }
          encoding: { type: string }
          delimiter: { type: string, minLength: 1, maxLength: 1 }
          decimal: { enum: [".", ","] }
          header: { type: integer, minimum: 0 }
          sheet: { type: string }
          date_order: { enum: [dmy, mdy] }
        rate: { type: number, exclusiveMinimum: 0 }
        periods:
          type: object
          additionalProperties:
            { type: array, minItems: 2, maxItems: 2, items: { type: [string, number] } }
        period_column: { type: string }
        threshold: { type: number, minimum: 0 }
        level_window: { type: number, exclusiveMinimum: 0 }
        penalty: { type: number, minimum: 0 }
  contenders: { $ref: "#/$defs/contenders" }
  simulations:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        <<:
          - *reading
          - &simulated
            model: { type: string }
            values: { type: array, minItems: 1, items: { type: [number, array] } }
            like: { type: string }
            options: { type: object, additionalProperties: { type: number } }
            penalty_scale: { type: number, exclusiveMinimum: 0 }
            parameters: { type: object, additionalProperties: { type: [number, string, boolean] } }
            dimension: { type: integer, minimum: 1 }
            changes: { $ref: "#/$defs/changes" }
            segment_lengths: { $ref: "#/$defs/counts" }
        column: { type: [string, integer] }
        time: { type: [string, integer] }
        x: { type: [string, integer] }
        truth: { type: [string, integer] }
  studies:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties: { $ref: "#/$defs/study" }
  calibration:
    type: object
    additionalProperties: false
    required: [length, repeats]
    properties:
      length: { type: integer, minimum: 10 }
      repeats: { type: integer, minimum: 2 }
  false_alarms:
    type: object
    additionalProperties: false
    required: [length, repeats]
    properties:
      length: { type: integer, minimum: 100, maximum: 100000 }
      repeats: { type: integer, minimum: 1, maximum: 10000 }
  delay: &repeated
    type: object
    additionalProperties: false
    required: [repeats]
    properties:
      repeats: { type: integer, minimum: 1, maximum: 10000 }
  ordinary: *repeated
  all_constraints:
    type: object
    additionalProperties: false
    required: [length, repeats]
    properties:
      length: { type: integer, minimum: 50, maximum: 10000 }
      repeats: { type: integer, minimum: 1, maximum: 1000 }
  speed:
    type: object
    additionalProperties: false
    required: [length, rounds]
    properties:
      length: { type: integer, minimum: 2000, maximum: 10000000 }
      rounds: { type: integer, minimum: 1 }
  sweep:
    type: object
    additionalProperties: false
    required: [models, lengths, cap]
    properties:
      models:
        type: array
        minItems: 1
        uniqueItems: true
        items:
          enum: [gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
                 meanvar, regression, robust, weights, 3 columns]
      lengths:
        type: array
        minItems: 2
        uniqueItems: true
        items: { type: integer, minimum: 100, maximum: 10000000 }
      cap: { type: number, exclusiveMinimum: 0 }
  tolerance: { type: number, minimum: 0 }
  claims:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [text, paper, measure]
      properties:
        text: { type: string }
        paper: { type: [number, string, object], additionalProperties: { type: number } }
        accept: { $ref: "#/$defs/range" }
        measure: { type: string }
        models: { $ref: "#/$defs/names" }
        ours: { type: [boolean, array], items: { type: string } }
        machine: { type: string }
        better: { enum: [higher, lower] }
        section: { type: string }
        figure: { type: string }
        note: { type: string }
        raced: { $ref: "#/$defs/of" }
        readings:
          type: object
          propertyNames: { $ref: "#/$defs/name" }
          additionalProperties:
            type: object
            additionalProperties: false
            required: [text]
            properties:
              text: { type: string }
              accept: { $ref: "#/$defs/range" }
              of: { $ref: "#/$defs/of" }
        of: { $ref: "#/$defs/of" }

$defs:
  range: { type: array, items: { type: number }, minItems: 2, maxItems: 2 }
  of: { type: object, properties: { method: { not: { const: dust-fast } } } }
  name: { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$" }
  names: { type: array, minItems: 1, uniqueItems: true, items: { type: string } }
  filter: { type: [array, "null"], minItems: 1, items: { type: string } }
  counts: { type: array, minItems: 1, uniqueItems: true, items: { type: integer, minimum: 1 } }
  grid:
    description: A list, or `count` values evenly spaced in the logarithm.
    type: [array, object]
    minItems: 1
    additionalProperties: false
    required: [from, to, count]
    properties:
      from: { type: number, exclusiveMinimum: 0 }
      to: { type: number, exclusiveMinimum: 0 }
      count: { type: integer, minimum: 1, maximum: 10000 }
  changes: { type: array, uniqueItems: true, items: { type: integer, minimum: 0 } }
  contenders:
    type: object
    propertyNames: { $ref: "#/$defs/name", maxLength: 60 }
    additionalProperties:
      description: A method, what it is told of a series, and keywords of `segment`, such as a plug-in's options.
      type: object
      properties:
        method: { type: string }
        told: { enum: [nothing, known, expert] }
        model: { type: string }
        penalty: { type: [number, string], minimum: 0, pattern: "^(auto|paper|bic|path|large)$" }
        min_size: &whole { type: integer, minimum: 1 }
        n_segments: *whole
        objective: { type: string }
        sigma: &option { type: [number, array, "null"], minimum: 0, items: { type: number } }
        trials: *option
        successes: *option
        floor: *option
        threshold: *option
        order: *option
        workers: { type: integer, minimum: 1 }
        trace: { type: boolean }
        seed: { type: integer, minimum: 0 }
        missing: { enum: [refuse, drop, hide, filled] }
        constraints: { type: [integer, array, string], minimum: 1, pattern: "^(all|p)$" }
        constraint_choice: { enum: [nearest, random] }
        batches: { enum: [average] }
        period: { type: [number, string, array, "null"] }
        amplitude: { enum: [free] }
        trend: { enum: [drop] }
        transform: { enum: [log, rank, whiten, difference, log-difference] }
        spikes: { enum: [drop] }
  rules: { type: array, uniqueItems: true, items: { enum: [paper, bic, auto, hindsight] } }
  race:
    type: object
    additionalProperties: false
    required: [group, peer]
    properties:
      group: { type: string }
      peer: { type: string }
      series: { type: string }
      methods: { $ref: "#/$defs/names" }
      models: { $ref: "#/$defs/names" }
      names_its_peer: { type: boolean }
      at_least: &targets { type: object, additionalProperties: { type: number, exclusiveMinimum: 0 } }
      at_most: *targets
  study:
    type: object
    additionalProperties: false
    required: [metric, methods]
    if: { required: [view] }
    else: { required: [lengths] }
    properties:
      view: { enum: [all_constraints, false_alarms, spikes, ordinary, labelled, speed, sweep] }
      contenders: { $ref: "#/$defs/contenders" }
      simulations:
        type: object
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties: { type: object, additionalProperties: false, properties: *simulated }
      only_on: { type: object, additionalProperties: { $ref: "#/$defs/names" } }
      scores: { $ref: "#/$defs/names" }
      margin: { type: [number, object], minimum: 0, additionalProperties: { type: number, minimum: 0 } }
      tradeoff: { $ref: "#/$defs/names", minItems: 2, maxItems: 2 }
      rules:
        if: { type: object }
        then: { additionalProperties: { $ref: "#/$defs/rules" } }
        else: { $ref: "#/$defs/rules" }
      unit: { type: integer, minimum: 100 }
      environment: { type: object, additionalProperties: { type: string } }
      shares_of_length: { type: array, minItems: 1, items: { type: number, exclusiveMinimum: 0 } }
      races: { type: array, items: { $ref: "#/$defs/race" } }
      metric: { enum: [seconds, candidates, memory, accuracy] }
      against: { type: string }
      models: { $ref: "#/$defs/names" }
      methods: { $ref: "#/$defs/names" }
      rivals: { type: [boolean, string], pattern: "^own$" }
      parameters:
        type: object
        additionalProperties: { if: { type: object }, then: { $ref: "#/$defs/grid" } }
      with_candidates: { type: boolean }
      map: { type: boolean }
      lengths:
        $ref: "#/$defs/grid"
        items: { type: [integer, string], pattern: "^own$", minimum: 3, maximum: 1000000000 }
        properties:
          from: { minimum: 3 }
          to: { minimum: 3, maximum: 1000000000 }
      penalties: { $ref: "#/$defs/grid", items: { type: number, exclusiveMinimum: 0 } }
      scale_penalty: { type: boolean }
      changes: { $ref: "#/$defs/changes" }
      segment_lengths: { $ref: "#/$defs/counts" }
      dimensions: { $ref: "#/$defs/counts" }
      constraints: { $ref: "#/$defs/counts" }
      known_segments: { type: boolean }
      repeats:
        type: [integer, object]
        minimum: 1
        additionalProperties: { type: integer, minimum: 1 }
      most_repeats: { type: object, additionalProperties: { type: integer, minimum: 1 } }
      bracket: { type: object, additionalProperties: { type: array, items: { type: string } } }
      shards: { type: integer, minimum: 1 }
      budget:
        type: object
        properties: { default: &positive { type: number, exclusiveMinimum: 0 } }
        additionalProperties: { <<: *positive, type: [number, object], additionalProperties: *positive }
      fit_from: { type: number, minimum: 0 }
      target_seconds: { type: number, exclusiveMinimum: 0 }
      panels: { $ref: "#/$defs/names" }
      baseline: { type: string }
      caption: { type: string }
