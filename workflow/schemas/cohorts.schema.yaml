# The keys of config/cohorts.yaml, merged into config.schema.yaml. docs/cohorts.md explains them.
properties:
  cohorts:
    type: object
    propertyNames: {$ref: "#/$defs/id"}
    additionalProperties: {$ref: "#/$defs/cohort"}
  benchmark:
    type: object
    additionalProperties: false
    properties:
      in_snapshot: {type: boolean}
      methods:
        type: object
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/method"}
      experiments:
        type: object
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/benchmark_experiment"}
      checks:
        type: object
        additionalProperties: false
        properties:
          clouds: {$ref: "#/$defs/check"}
          known_truth: {$ref: "#/$defs/check"}
          large_cohorts: {$ref: "#/$defs/check"}
          pair: {$ref: "#/$defs/check"}
          speed: {$ref: "#/$defs/check"}
          signature: {$ref: "#/$defs/check"}
          next_cohort: {$ref: "#/$defs/check"}
          calibration: {$ref: "#/$defs/check"}
          strangers: {$ref: "#/$defs/check"}
          sample_checks: {$ref: "#/$defs/check"}
          traps: {$ref: "#/$defs/check"}
          small_cluster: {$ref: "#/$defs/check"}
          checking_cost: {$ref: "#/$defs/check"}

$defs:
  names: {type: array, uniqueItems: true, items: {type: string}}
  path_in_file: {type: array, minItems: 1, items: {type: [string, integer]}}

  cohort:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean}
      collection: {enum: [development, subtypes, sealed, pair, tcpa, layers, mixed]}
      group: {type: string}
      credit: {type: string}
      classes: {type: string}
      table: {$ref: "#/$defs/cohort_table"}
      layers:
        type: object
        minProperties: 2
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/cohort_table"}
      nominal: {$ref: "#/$defs/names"}
      labels: {$ref: "#/$defs/cohort_column"}
      batches: {$ref: "#/$defs/cohort_column"}
      labelled_only: {type: boolean}

  cohort_table:
    type: object
    additionalProperties: false
    required: [source]
    properties:
      <<: &place
        source: {type: string}
        reader: {enum: [text, labelled_genes, r, r_classes, expression_set, matrix, matlab, excel]}
        at: {$ref: "#/$defs/path_in_file"}
        delimiter: {type: string, minLength: 1, maxLength: 1}
        header: {type: boolean}
        missing: {type: string}
        id_column: {type: [string, integer]}
        id_pattern: {type: string}
        rows: {type: string}
        samples_in: {enum: [rows, columns]}
      ids_are_labels: {type: boolean}
      average_repeats: {type: boolean}
      drop_copies: {type: boolean}
      missing_below: {type: number}
      add: {type: number}
      rows_with: {type: string}
      columns: {type: string}
      drop: {$ref: "#/$defs/names"}
      scale: {enum: [intensity, counts]}

  cohort_column:
    type: object
    additionalProperties: false
    minProperties: 1
    properties:
      <<: *place
      column: {type: [string, integer]}
      from_id: {type: string}
      one_hot: {type: boolean}
      only: {type: string}

  benchmark_experiment:
    type: object
    additionalProperties: false
    required: [methods]
    dependentRequired: {change: [from], from: [change]}
    properties:
      enabled: {type: boolean}
      title: {type: string}
      replicates: {$ref: "#/$defs/count"}
      collection: {enum: [development, subtypes, sealed, pair, tcpa, layers, mixed]}
      replicates_by_fit: {type: array, items: {$ref: "#/$defs/replicates_rule"}}
      every: {type: object, additionalProperties: {$ref: "#/$defs/count"}}
      with: {type: string, const: batches}
      simulate:
        type: object
        minProperties: 1
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/blocks"}
      from: {type: string}
      change:
        type: object
        additionalProperties: false
        minProperties: 1
        maxProperties: 1
        properties:
          top_variable: {$ref: "#/$defs/count"}
          batch_shift: {$ref: "#/$defs/positive"}
          noise_layer: {$ref: "#/$defs/count"}
          only_layer: {type: string, const: each}
          lacking_layer: {type: string, const: each}
      methods: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      settings: {type: object, additionalProperties: {type: object}}
      vary: {type: object, additionalProperties: {$ref: "#/$defs/variants"}}

  blocks:
    type: object
    additionalProperties: false
    required: [title, samples, clusters, blocks]
    properties:
      title: {type: string}
      samples: {type: integer, minimum: 10}
      clusters: {$ref: "#/$defs/count"}
      as_layers: {type: boolean}
      blocks:
        type: object
        minProperties: 1
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties:
          type: object
          additionalProperties: false
          required: [p]
          properties:
            p: {$ref: "#/$defs/count"}
            relevant: {type: integer, minimum: 0}
            groups: {type: array, minItems: 1, items: {type: integer, minimum: 0}}
            shift: {type: number}
            unit: {$ref: "#/$defs/positive"}
            levels: {type: integer, minimum: 2}
            rates: {type: array, minItems: 2, maxItems: 2, items: {type: number, minimum: 0, maximum: 1}}

  check:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean}
      repeats: {$ref: "#/$defs/count"}
