# How often each fit of the paper's experiments is repeated. The paper uses 10 replicates, and so
# does any fit that no rule names. Verdicts need more, because a median of 10 is too uncertain.
# The last rule that matches a fit wins. `--config replicates=N` replaces every count but 0.

replicate_rules:
  # VBVarSel's simulations get 200, or fewer at n = 1,000, where they are slower and vary less.
  - {count: 200, method: vbvarsel, experiments: ["table[1-4]", "tableS[78]"]}
  - {count: 100, method: vbvarsel, experiments: ["table[1-4]"], dataset: "*_n1000_*"}
  - {count: 20, method: vbvarsel, experiments: ["tableS[78]"], dataset: "*_n1000_*"}

  # In a sweep of schedules or priors, only the fits that are compared with the paper get 200. These
  # have the null model of the authors' code, as do the sweep's other points, which get 50.
  - {count: 50, experiments: ["tableS[2-6]", sensitivity], settings: {"null": [release]}}
  - {count: 200, experiments: ["tableS[2-6]", sensitivity], settings: {"null": [release]}, judged: true}

  # A verdict on annealing is about the difference between two fits, which get 200 under either
  # null model. With that of the authors' code the differences are small, and need more. They need
  # most with a poor b0 or strong noise, where they lie near the border between two verdicts.
  - {count: 200, experiments: ["tableS[2-6]"], contrasted: true}
  - {count: 500, experiments: ["tableS[2-6]"], contrasted: true, settings: {"null": [release]}}
  - {count: 2000, experiments: [tableS5], contrasted: true, settings: {"null": [release]}}
  - {count: 2000, experiments: [tableS6], dataset: noise_0.5, contrasted: true, settings: {"null": [release]}}

  # On real data only the start varies, and the larger the data the fewer starts.
  - {count: 200, method: vbvarsel, experiments: [pam50]}
  - {count: 50, method: vbvarsel, experiments: [tableS9, genes645]}
  - {count: 30, method: vbvarsel, experiments: [tcpa], settings: {standardize: [true]}}

  # Slow rows that the paper does not have get few.
  - {count: 20, method: vbvarsel, experiments: ["table[1-4]"], settings: {n_init: [5]}}
  - {count: 3, method: sugsvarsel_corrected, experiments: ["table[1-4]"], dataset: "*_n1000_*"}
  - {count: 6, method: sparse_kmeans, experiments: ["table[1-4]"], dataset: "*_n1000_*", settings: {n_clusters: [known]}}
  - {count: 5, method: auto, experiments: ["table[1-4]", "tableS[78]"], dataset: "*_n1000_*"}
  - {count: 3, method: auto, experiments: [tableS9, pam50, genes645, tcga_full]}
  - {count: 2, method: auto, experiments: [tcpa]}

  # The authors' package, if it is switched on, runs only the paper's rows with n = 100.
  - {count: 0, method: authors_release, experiments: ["table[1-4]", "tableS[78]"], dataset: "*_n1000_*"}
  - {count: 0, method: authors_release, experiments: [tableS3], dataset: correlated_0.1, settings: {temperature: [3G]}}
  - {count: 0, method: authors_release, experiments: [tableS3], dataset: correlated_0.5, settings: {temperature: [2H]}}
  - {count: 0, method: authors_release, experiments: [tableS6], dataset: noise_0.1, settings: {temperature: [2G, 2H, 4]}}
  - {count: 0, method: authors_release, experiments: [tableS6], dataset: noise_0.5, settings: {temperature: [3G, 3H, 2]}}
