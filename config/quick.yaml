# Every rule, table and figure at a small size, to check an installation. Not for conclusions.

replicates: 2
max_samples: 120
paper: true
benchmark: {in_snapshot: false}

grids:
  TCGA: {max_clusters: [5], alpha0: [0.1], w: [0.1, 1], d0: [1]}
  A-TCGA: {max_clusters: [5], a0: [3], w: [0.1, 1], d0: [0.9]}
  TCPA: {max_clusters: [4, 5], c0: [1]}

# Each method and experiment is a process of its own, so only Table 1 runs them all.
experiments:
  table2: &vbvarsel_only {methods: [vbvarsel]}
  table3: *vbvarsel_only
  table4: *vbvarsel_only
  tableS2: *vbvarsel_only
  tableS3: *vbvarsel_only
  tableS4: *vbvarsel_only
  tableS5: *vbvarsel_only
  tableS6: *vbvarsel_only
  tableS7: *vbvarsel_only
  tableS8: *vbvarsel_only
  tableS9: *vbvarsel_only
  genes645: *vbvarsel_only
  tcga_full: *vbvarsel_only
  tcpa: *vbvarsel_only
  optima: {vary: {vbvarsel: [{temperature: [1], start: [1, 2]}, {temperature: [2H], annealed_iterations: [10], start: [1, 2]}, {init: [truth]}]}}
  warm_up: {enabled: false}
  scale_17373: *vbvarsel_only
  genes2095: {settings: {vbvarsel: {grid_starts: 1}}}
  genome_wide: {enabled: false}
  tcpa_search: {settings: {vbvarsel: {max_clusters: 5}}}
  harder: {enabled: false}
  panel: {enabled: false}

studies:
  example:
    file: resources/examples/breast_cancer.csv
    label_column: diagnosis
    stability: 2
