$schema: https://json-schema.org/draft/2020-12/schema
description: The config, once merged over config/config.yaml. config/README.md explains the keys.
type: object
additionalProperties: false
properties:
  version: {type: integer, const: 1}
  seed: {type: integer, minimum: 0}
  replicates: {type: [integer, "null"], minimum: 1}
  replicate_rules: {type: array, items: {$ref: "#/$defs/replicates_rule"}}
  include: {type: array, items: {type: string}}
  custom: {type: object}
  max_samples: {type: [integer, "null"], minimum: 20}
  time_limit: {$ref: "#/$defs/positive"}
  mirror: {type: [string, array, "null"], items: {type: string}}
  offline: {type: boolean}
  require_data: {type: boolean}
  download:
    type: object
    additionalProperties: false
    properties:
      timeout: {$ref: "#/$defs/positive"}
      retries: {type: integer, minimum: 0}
      max_wait: {type: number, minimum: 0}
  paper: {type: [boolean, "null"]}
  studies:
    type: object
    propertyNames: {$ref: "#/$defs/id"}
    additionalProperties: {$ref: "#/$defs/study"}
  methods:
    type: object
    propertyNames: {$ref: "#/$defs/id"}
    additionalProperties: {$ref: "#/$defs/method"}
  compare:
    type: object
    additionalProperties: false
    properties:
      methods:
        type: object
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/method"}
      rivals: {type: array, uniqueItems: true, items: {type: string}}
      against: {type: [string, "null"]}
      datasets: {type: array, uniqueItems: true, items: {type: string}}
      files:
        type: object
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/study"}
      simulations: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      time_limit: {type: [number, "null"], exclusiveMinimum: 0}
      folder: {type: string, pattern: "^[^{}]+$"}
  grids:
    type: object
    additionalProperties: {$ref: "#/$defs/grid"}
  experiments:
    type: object
    propertyNames: {$ref: "#/$defs/id"}
    additionalProperties: {$ref: "#/$defs/experiment"}
  sources:
    type: object
    propertyNames: {$ref: "#/$defs/id"}
    additionalProperties: {$ref: "#/$defs/source"}

$defs:
  id: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]*$"}
  count: {type: integer, minimum: 1}
  positive: {type: number, exclusiveMinimum: 0}
  grid:
    type: object
    additionalProperties: {type: array, minItems: 1}
  variants: {type: array, minItems: 1, items: {$ref: "#/$defs/grid"}}

  method:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean}
      label: {type: string}
      uses: {type: string, pattern: "^[a-z][a-z0-9_]*$"}
      command: {type: array, minItems: 1, items: {type: [string, number]}}
      file: {type: string}
      conda: {type: string}
      settings: {type: object}
      vary: {$ref: "#/$defs/variants"}
      time_limit: {$ref: "#/$defs/positive"}
      missing_values: {type: boolean}
      only_if_named: {type: boolean}
      reimplemented: {type: boolean}
      mem_mb: {$ref: "#/$defs/count"}
      seconds_per_fit: {$ref: "#/$defs/positive"}

  experiment:
    type: object
    additionalProperties: false
    required: [datasets, methods]
    properties:
      enabled: {type: boolean}
      needs: {type: string}
      title: {type: string}
      replicates: {$ref: "#/$defs/count"}
      replicates_by_fit: {type: array, items: {$ref: "#/$defs/replicates_rule"}}
      random_units: {type: boolean}
      trace_memory: {type: boolean}
      datasets:
        type: object
        minProperties: 1
        propertyNames: {$ref: "#/$defs/id"}
        additionalProperties: {$ref: "#/$defs/dataset"}
      methods: {type: [array, string], pattern: "^all$", minItems: 1, uniqueItems: true, items: {type: string}}
      settings: {type: object, additionalProperties: {type: object}}
      vary: {type: object, additionalProperties: {$ref: "#/$defs/variants"}}

  replicates_rule:
    type: object
    additionalProperties: false
    required: [count]
    properties:
      count: {type: integer, minimum: 0}
      method: {type: string}
      experiments: {type: array, items: {type: string}}
      dataset: {type: string}
      judged: {type: boolean}
      contrasted: {type: boolean}
      settings: {$ref: "#/$defs/grid"}

  dataset:
    type: object
    additionalProperties: false
    dependentRequired: {permute: [cohort], add_permuted: [cohort], plant: [cohort], vary: [simulate]}
    properties:
      simulate: {type: object}  # a scenario once `vary` is filled in, unless it names a file
      vary: {$ref: "#/$defs/grid"}
      cohort: {type: string}
      permute: {$ref: "#/$defs/count"}
      add_permuted: {type: integer, minimum: 0}
      plant:
        type: object
        additionalProperties: false
        required: [n, p, n_relevant]
        properties:
          n: {type: integer, minimum: 2}
          p: {$ref: "#/$defs/count"}
          n_relevant: {type: integer, minimum: 0}

  scenario:
    type: object
    additionalProperties: false
    required: [n, n_relevant]
    properties:
      n: {type: integer, minimum: 2}
      n_relevant: {type: integer, minimum: 0}
      p: {$ref: "#/$defs/count"}
      weights: {type: array, minItems: 1, items: {$ref: "#/$defs/positive"}}
      means: {type: array, minItems: 1, items: {type: [number, array], minItems: 1, items: {type: number}}}
      strength: {type: number, minimum: 0}
      correlation: {enum: [fixed, per_cluster, per_pair]}
      rho: {type: number, minimum: 0, exclusiveMaximum: 1}
      noise_sd: {type: number, minimum: 0}
      t_noise_df: {type: array, items: {$ref: "#/$defs/positive"}}
      t_df: {$ref: "#/$defs/positive"}
      skewed: {type: boolean}
      missing: {type: number, minimum: 0, exclusiveMaximum: 1}
      standardize: {type: boolean}

  source:
    type: object
    additionalProperties: false
    required: [url, checksum]
    properties:
      url: {type: string, pattern: "^https?://.+/[^/]+$"}
      checksum: {type: string, pattern: "^(sha256:[0-9a-f]{64}|git-blob:[0-9a-f]{40})$"}
      file: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._-]*$"}
      expect:
        type: object
        additionalProperties: false
        properties:
          genes: {$ref: "#/$defs/count"}
          tumours: {$ref: "#/$defs/count"}
          complete: {$ref: "#/$defs/count"}

  study:
    type: object
    additionalProperties: false
    required: [file]
    properties:
      file: {type: [string, array, object], minItems: 1, minProperties: 1, items: {type: string}, additionalProperties: {type: string}}
      compare: {type: [boolean, array], minItems: 1, uniqueItems: true, items: {type: string}}
      replicates: {$ref: "#/$defs/count"}
      mem_mb: {$ref: "#/$defs/count"}
      minutes: {$ref: "#/$defs/count"}
      # load_schema adds the options of `vbvarsel fit`.
