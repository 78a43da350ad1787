# What we add to the paper. config.yaml includes this file, and README.md explains every key.

paper: null  # whether the shipped experiments run beside your own
studies: {}  # your own data
custom: {}  # settings for your own rules

# Methods of your own, ranked among ours. `vbvarsel compare` fills this in.
compare:
  methods: {}
  rivals: [auto, vbvarsel, kmeans_silhouette, sklearn_gmm, kmeans, sklearn_nmf, sklearn_spectral]
  against: null  # the first of your methods
  datasets: []  # with no `files` either, the newest suite
  files: {}
  simulations: [crook_n100_rel05, crook_n100_rel25, close_means, correlated_0.5, t_noise_n100_rel25]
  time_limit: null  # 60 seconds on a simulation, and the run's limit on real data
  folder: results/compare

# More rows for Tables 1 to 4.
methods:
  bayesian_mixture:
    uses: bayesian_mixture
    label: BayesianGaussianMixture
  kmeans:
    uses: kmeans
    label: k-means
    vary: [{n_clusters: [known]}]
  random:
    uses: random_labels
    label: Random labels
    missing_values: true
    vary: [{n_clusters: [known]}]
  mclust:
    enabled: false
    label: mclust (R)
    command: [Rscript, "{workflow}/commands/mclust.R", "{data}", "{seed}", "{labels}", "{selected}", "{max_clusters}"]
    settings: {max_clusters: 6}
    conda: "{envs}/mclust.yaml"
  authors_release:
    enabled: false
    label: The authors' release
    command: ["{interpreter}", -I, "{workflow}/commands/authors_release.py", "{data}", "{seed}", "{labels}", "{selected}",
              "{max_clusters}", "{beta0}", "{a0}", "{w}", "{d0}", "{temperature}", "{annealed_iterations}"]
    settings: {interpreter: .venv-release/bin/python, max_clusters: 5, beta0: 0.001, a0: 3, w: 0.1, d0: 0.9, temperature: 1, annealed_iterations: 10}
    seconds_per_fit: 60

experiments:
  # The authors' package, if it is switched on, runs the schedules that their tables have.
  tableS2: {vary: {authors_release: [{temperature: [1, 2G, 2]}]}}
  tableS3: {vary: {authors_release: [{temperature: [1, 2H, 3G, 2]}]}}
  tableS4: {vary: {authors_release: [{temperature: [1, 2G, 2]}]}}
  tableS5: {vary: {authors_release: [{w: [0.1, [0.01, 1]], temperature: [1, 3G, 2H, 2]}]}}
  tableS6: {vary: {authors_release: [{temperature: [1, 2G, 3G, 2H, 3H, 2, 4]}]}}

  starts:
    title: Ten starts on each data set
    needs: tableS2
    datasets:
      correlated_per_cluster: {simulate: {n: 100, n_relevant: 20, correlation: per_cluster, rho: 0.5}}
      correlated_per_pair: {simulate: {n: 100, n_relevant: 20, correlation: per_pair, rho: 0.5}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
      crook_n100_rel05: {simulate: {n: 100, n_relevant: 10}}
    methods: [vbvarsel]
    # T = 1, and the geometric schedule that the paper's table has.
    replicates_by_fit:
      - {count: 30}
      - {count: 0, settings: {temperature: [3G]}}
      - {count: 30, dataset: correlated_0.5}
      - {count: 0, dataset: correlated_0.5, settings: {temperature: [2G]}}
      - {count: 0, dataset: "crook_*", settings: {temperature: [2G]}}
    settings:
      vbvarsel: {"null": release}
    vary:
      vbvarsel: [{temperature: [1, 2G, 3G], start: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}]
  optima:
    title: Annealing and restarts at equal cost
    needs: tableS6
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
      noise_0.5_standardised: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5, standardize: true}}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 50}, {count: 20, dataset: "*_standardised"}]
    settings:
      vbvarsel: {"null": release}
    vary:
      vbvarsel:
        - {temperature: [1], start: &starts [1, 2, 3, 4]}
        - {temperature: [2G, 2H], annealed_iterations: [5, 10], start: *starts}
        - {init: [truth]}
  warm_up:
    title: The warm-up on other designs, with the null model as in the paper's equations
    needs: table2
    datasets:
      standardised: {simulate: {n: 100, n_relevant: 20, standardize: true}}
      standardised_rel05: {simulate: {n: 100, n_relevant: 10, standardize: true}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
      t_noise_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      close_means: {simulate: {n: 100, n_relevant: 20, means: [0, 1, -1]}}
      gaussian_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0]}}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 20}]
    vary:
      vbvarsel: [{n_init: [1, 5], warm_up: [0, 13]}]
  scale_17373:
    title: Table 1's design with as many samples and variables as the full TCGA matrix
    needs: table1
    datasets:
      independent_200: {simulate: {n: 348, p: 200, n_relevant: 10}}
      independent_1000: {simulate: {n: 348, p: 1000, n_relevant: 50}}
      independent_5000: {simulate: {n: 348, p: 5000, n_relevant: 250}}
      independent_17373: {simulate: {n: 348, p: 17373, n_relevant: 868}}
      real_noise_200: {cohort: nakayama-2007, plant: {n: 348, p: 200, n_relevant: 10}}
      real_noise_1000: {cohort: nakayama-2007, plant: {n: 348, p: 1000, n_relevant: 50}}
      real_noise_5000: {cohort: nakayama-2007, plant: {n: 348, p: 5000, n_relevant: 250}}
      real_noise_17373: {cohort: nakayama-2007, plant: {n: 348, p: 17373, n_relevant: 868}}
    methods: [vbvarsel, auto]
    trace_memory: true
    replicates_by_fit: [{count: 8}, {count: 3, method: auto}]
    vary:
      vbvarsel: [{"null": [release, mle]}]

  genes2095:
    title: 2,095 genes of the same tumours, used in place of the full matrix
    needs: tcga_full
    datasets:
      genes2095: {cohort: genes2095}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 30}]
    settings:
      vbvarsel: {standardize: true, tol: 0.1, grid_starts: 4}
    vary:
      vbvarsel: [{grid: [TCGA, A-TCGA]}]
  genome_wide:
    title: The paper's settings for the full matrix, on two other genome-wide cohorts
    needs: tcga_full
    datasets:
      nakayama-2007: {cohort: nakayama-2007}
      gordon-2002-full: {cohort: gordon-2002-full}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 1, settings: {init: [truth]}}]
    settings: &real
      vbvarsel: {standardize: true, tol: 0.1}
    vary:
      vbvarsel:
        - {grid: [TCGA, A-TCGA]}
        # Is the ELBO higher at the true diagnoses? One of the cohorts has ten diagnoses.
        - {max_clusters: [10], w: [0.1, 1], init: [random, truth]}

  # Before saying that a result on real data does not reproduce, try other values of the prior w.
  pam50_search:
    title: PAM50 genes for each value of the prior w, with selection off
    needs: pam50
    datasets:
      pam50: {cohort: pam50}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 50}]
    settings:
      vbvarsel: {"null": release, tol: 0.1, alpha0: 0.01, d0: 1, select: false}
    vary:
      vbvarsel:
        - &along_w {standardize: [true, false], w: &ws [0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]}
  genes645_search:
    title: The 645 genes for each value of the prior w
    needs: genes645
    datasets:
      genes645: {cohort: genes645}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 50}]
    settings:
      vbvarsel: {"null": release, tol: 0.1, alpha0: 0.01, d0: 1}
    vary:
      # Only here do the two null models differ: selection is on, and the data are not standardised.
      vbvarsel: [*along_w, {standardize: [false], w: *ws, "null": [mle]}]
  tcpa_search:
    title: TCPA for each value of the prior w
    needs: tcpa
    datasets:
      tcpa: {cohort: tcpa}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 6}]
    settings:
      vbvarsel: {"null": release, tol: 0.1, max_clusters: 32, alpha0: 0.001, d0: 0.5}
    vary:
      vbvarsel: [{standardize: [true, false], w: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1]}]

  harder:
    title: "Beyond the paper: close clusters, and few relevant variables among many"
    datasets:
      close_means: {simulate: {n: 100, n_relevant: 20, means: [0, 1, -1]}}
      sparse_5000: {simulate: {n: 100, n_relevant: 20, p: 5000}}
    methods: [vbvarsel, auto]
    vary:
      vbvarsel: [{"null": [release, mle]}]
  missing_and_noise:
    title: "Beyond the paper: missing cells, and data with no clusters"
    replicates_by_fit: [{count: 20}]
    datasets:
      missing_20: {simulate: {n: 100, n_relevant: 20, missing: 0.2}}
      gaussian_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0]}}
      skewed_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0], skewed: true}}
    methods: [auto]
  random_units:
    title: "Beyond the paper: the simulations with each variable in a random unit"
    needs: harder
    random_units: true
    datasets:
      missing_20: {simulate: {n: 100, n_relevant: 20, missing: 0.2}}
      gaussian_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0]}}
      skewed_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0], skewed: true}}
      close_means: {simulate: {n: 100, n_relevant: 20, means: [0, 1, -1]}}
      sparse_5000: {simulate: {n: 100, n_relevant: 20, p: 5000}}
      multivariate_t_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_df: 3, standardize: true}}
      t_noise_n100_rel10: {simulate: {n: 100, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel10: {simulate: {n: 1000, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_noise_df: [2, 3, 3]}}
      noise_0.1: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.1}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
      correlated_per_cluster: {simulate: {n: 100, n_relevant: 20, correlation: per_cluster, rho: 0.5}}
      correlated_0.1: {simulate: {n: 100, n_relevant: 20, rho: 0.1}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
      correlated_per_pair: {simulate: {n: 100, n_relevant: 20, correlation: per_pair, rho: 0.5}}
      crook_n100_rel50: {simulate: {n: 100, n_relevant: 100}}
      crook_n1000_rel50: {simulate: {n: 1000, n_relevant: 100}}
      crook_n100_rel25: {simulate: {n: 100, n_relevant: 50}}
      crook_n1000_rel25: {simulate: {n: 1000, n_relevant: 50}}
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
      crook_n1000_rel10: {simulate: {n: 1000, n_relevant: 20}}
      crook_n100_rel05: {simulate: {n: 100, n_relevant: 10}}
      crook_n1000_rel05: {simulate: {n: 1000, n_relevant: 10}}
    methods: [auto]
    replicates_by_fit: [{count: 3}, {count: 2, dataset: "*_n1000_*"}]
  panel:
    title: "Beyond the paper: three more labelled omics sets"
    datasets:
      leukemia: {cohort: leukemia}
      lymphoma: {cohort: lymphoma}
      christensen: {cohort: christensen}
    methods: [vbvarsel, auto]
    replicates_by_fit: [{count: 3, method: auto}]
    settings: *real
    vary:
      vbvarsel: [{grid: [TCGA]}]

sources:
  dawnrank:
    url: https://raw.githubusercontent.com/MartinFXP/DawnRank/e34fefd2e0d52ff6fa8b3384cbf6d24eac4766fd/data/brcaExampleTumorExpression.rda
    checksum: sha256:21d0ff2809c97258d3892faa8a91cdf48eb2ce0eb1f27c53d12796c347263b7c
  leukemia:
    url: https://raw.githubusercontent.com/cran/plsgenomics/8c770daf139b94f6dd073529a53863d6db902a98/data/leukemia.rda
    checksum: sha256:23265763d66528e12437cef5fbdda86c64dfe3c160f53112251395f21e1a45b0
  lymphoma:
    url: https://raw.githubusercontent.com/cran/spls/e3a2ab62ead4c84f78baf81bd3ecda4e70316961/data/lymphoma.RData
    checksum: sha256:932cc4efeb7fff81b96233eb2e8fd55dc00aa0ccf25c672a4b957dded3c889a8
  christensen:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/christensen.RData
    checksum: sha256:9cdb95961f9529014db156af5cba41c8da0d25e93318ceca69ae696caaacb532
