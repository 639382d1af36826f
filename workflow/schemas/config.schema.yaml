$schema: https://json-schema.org/draft/2020-12/schema
description: The merged configuration of a run (docs/workflow.md).
type: object
additionalProperties: false
required: [scale, seed, simulations, studies, calibration, tolerance, claims]
properties:
  scale: { type: string }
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
  recordings:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        file: { type: string }
        columns: { type: array, items: { type: [string, integer] } }
        rate: { type: number, exclusiveMinimum: 0 }
        periods:
          type: object
          additionalProperties:
            { type: array, minItems: 2, maxItems: 2, items: { type: [string, number] } }
        period_column: { type: string }
        threshold: { type: number, minimum: 0 }
        penalty: { type: number, minimum: 0 }
        missing: { enum: [refuse, drop] }
        encoding: { type: string }
        delimiter: { type: string, minLength: 1, maxLength: 1 }
        decimal: { enum: [".", ","] }
        header: { type: integer, minimum: 0 }
        sheet: { type: string }
        date_order: { enum: [dmy, mdy] }
  simulations:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [values]
      properties:
        model: { type: string }
        values: { type: array, minItems: 1, items: { type: [number, array] } }
        options: { type: object, additionalProperties: { type: number } }
        penalty_scale: { type: number, exclusiveMinimum: 0 }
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
  delay:
    type: object
    additionalProperties: false
    properties:
      repeats: { type: integer, minimum: 1, maximum: 10000 }
  speed:
    type: object
    additionalProperties: false
    required: [length, rounds]
    properties:
      length: { type: integer, minimum: 2000, maximum: 10000000 }
      rounds: { type: integer, minimum: 1 }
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
    items: { type: number, exclusiveMinimum: 0 }
    additionalProperties: false
    required: [from, to, count]
    properties:
      from: { type: number, exclusiveMinimum: 0 }
      to: { type: number, exclusiveMinimum: 0 }
      count: { type: integer, minimum: 1, maximum: 10000 }
  study:
    type: object
    additionalProperties: false
    required: [metric, methods, lengths]
    properties:
      metric: { enum: [seconds, candidates, accuracy] }
      against: { enum: [length, time, segments, penalty_factor, dimension, constraints] }
      models: { $ref: "#/$defs/names" }
      methods: { $ref: "#/$defs/names" }
      rivals: { type: boolean }
      lengths:
        $ref: "#/$defs/grid"
        items: { type: integer, minimum: 3, maximum: 1000000000 }
        properties:
          from: { minimum: 3 }
          to: { minimum: 3, maximum: 1000000000 }
      penalties: { $ref: "#/$defs/grid" }
      scale_penalty: { type: boolean }
      changes: { type: array, uniqueItems: true, items: { type: integer, minimum: 0 } }
      segment_lengths: { $ref: "#/$defs/counts" }
      dimensions: { $ref: "#/$defs/counts" }
      constraints: { $ref: "#/$defs/counts" }
      known_segments: { type: boolean }
      repeats:
        type: [integer, object]
        minimum: 1
        additionalProperties: { type: integer, minimum: 1 }
      bracket: { type: object, additionalProperties: { type: array, items: { type: string } } }
      shards: { type: integer, minimum: 1 }
      budget: { type: object, additionalProperties: { type: number, exclusiveMinimum: 0 } }
      fit_from: { type: number, minimum: 0 }
      target_seconds: { type: number, exclusiveMinimum: 0 }
      panels: { $ref: "#/$defs/names" }
      baseline: { type: string }
      caption: { type: string }
