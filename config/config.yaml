# The paper's methods and experiments, in its order. README.md in this folder explains every key.
# Change them with --configfile or --config: both are merged over this file.

version: 1
seed: 2024
replicates: null  # as replicates.yaml says. A number here holds for every fit.
max_samples: null
time_limit: 600  # seconds for one fit

# The rest of the default config.
include:
  - config/replicates.yaml  # how often each fit is repeated
  - config/extensions.yaml  # our own methods and experiments, and places for yours
  - config/cohorts.yaml  # the benchmark on real cohorts

methods:
  vbvarsel:
    uses: vbvarsel
    label: VBVarSel
    # w is the b0 of the paper's priors table; the Gamma rate is 1 / (2 w).
    settings: {max_clusters: 5, alpha0: 0.2, beta0: 0.001, a0: 3, w: 0.1, d0: 0.9, c0: 1, annealed_iterations: 10}
    seconds_per_fit: 0.5
  # Our version, which needs no settings. It is an extra row in the paper's tables.
  auto:
    uses: auto
    label: AutoVBVarSel (ours)
    missing_values: true

  # The five methods that the paper compares with, rewritten in NumPy.
  sparse_hclust:
    uses: sparse_hclust
    label: Sparse hierarchical
    reimplemented: true
    settings: {permutations: 2, exact_shuffles: false}
    vary: [{n_clusters: [known, 5]}]
  sparse_kmeans:
    uses: sparse_kmeans
    label: Sparse K-means
    reimplemented: true
    settings: {permutations: 5, starts: 20}
    vary: [{n_clusters: [known, 5]}]
  sugsvarsel:
    uses: sugsvarsel
    label: SUGSVarSel
    reimplemented: true
    settings: {corrected: false, starts: 3, start_orderings: 2, orderings: 4}
  sugsvarsel_corrected:
    uses: sugsvarsel
    label: SUGSVarSel, prior corrected
    reimplemented: true
    settings: {corrected: true, starts: 6, start_orderings: 10, orderings: 30}
  vscc:
    uses: vscc
    label: VSCC
    reimplemented: true
    settings: {max_clusters: 9, families: [EII, VII, EEI, VEI, EVI, VVI, EEE]}
  varsellcm_bic:
    uses: varsellcm
    label: VarSelLCM, BIC
    reimplemented: true
    settings: {criterion: bic, starts: 3, kept: 1}
  varsellcm_micl:
    uses: varsellcm
    label: VarSelLCM, MICL
    reimplemented: true
    settings: {criterion: micl, starts: 3, kept: 1, micl_starts: 5, micl_em_starts: 10}

# The ranges of Table S1. A real data set gets the point with the highest ELBO.
grids:
  TCGA:
    max_clusters: [5, 8]
    alpha0: [0.01, 0.1]
    w: [0.1, 0.3, 1]
    d0: [1, 5]
  A-TCGA:
    max_clusters: [5, 7]
    alpha0: [null]
    a0: [3, 10]
    w: [0.1, 0.3, 1]
    d0: [0.9, 5]
    temperature: [2G]
  TCPA:
    max_clusters: [25, 32, 40]
    alpha0: [0.001]
    w: [0.1]
    d0: [0.5]
    c0: [0.8, 1]

# Each combination under `vary` is a row of the experiment's table. "null" is the model of an
# irrelevant variable: `mle` as in the paper's equations, and `release` as in the authors' code.
experiments:
  # The simulation study: three Gaussian clusters in 200 variables, of which some are relevant.
  table1:
    title: Simulations with 5% relevant variables
    datasets:
      crook_n100_rel05: {simulate: {n: 100, n_relevant: 10}}
      crook_n1000_rel05: {simulate: {n: 1000, n_relevant: 10}}
    methods: all
    vary: &restarts
      vbvarsel:
        - {"null": [release, mle]}
        # Two rows of ours: the best of five starts, and the same after a warm-up.
        - {"null": [release], n_init: [5]}
        - {"null": [mle], n_init: [5], warm_up: [13]}
  table2:
    title: Simulations with 10% relevant variables
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
      crook_n1000_rel10: {simulate: {n: 1000, n_relevant: 20}}
    methods: all
    vary: *restarts
  table3:
    title: Simulations with 25% relevant variables
    datasets:
      crook_n100_rel25: {simulate: {n: 100, n_relevant: 50}}
      crook_n1000_rel25: {simulate: {n: 1000, n_relevant: 50}}
    methods: all
    vary: *restarts
  table4:
    title: Simulations with 50% relevant variables
    datasets:
      crook_n100_rel50: {simulate: {n: 100, n_relevant: 100}}
      crook_n1000_rel50: {simulate: {n: 1000, n_relevant: 100}}
    methods: all
    vary: *restarts

  # Annealing. A temperature of 3 stays fixed, 3G cools geometrically, and 3H harmonically.
  tableS2:
    title: Annealing, with a random correlation for each cluster and pair of variables
    datasets:
      correlated_per_pair: {simulate: {n: 100, n_relevant: 20, correlation: per_pair, rho: 0.5}}
    methods: &vbvarsels [vbvarsel, authors_release, auto]
    vary:
      vbvarsel: &schedules
        - "null": [release, mle]
          temperature: &temperatures [1, 2, 3, 4, 2G, 3G, 4G, 2H, 3H, 4H]
  tableS3:
    title: Annealing, with one fixed correlation
    datasets:
      correlated_0.1: {simulate: {n: 100, n_relevant: 20, rho: 0.1}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
    methods: *vbvarsels
    vary:
      vbvarsel: *schedules
  tableS4:
    title: Annealing, with a random correlation for each cluster
    datasets:
      correlated_per_cluster: {simulate: {n: 100, n_relevant: 20, correlation: per_cluster, rho: 0.5}}
    methods: *vbvarsels
    vary:
      vbvarsel: *schedules
  tableS5:
    title: Annealing, with a good and a poor b0
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
    methods: *vbvarsels
    vary:
      vbvarsel: [{"null": [release, mle], w: [0.1, [0.01, 1]], temperature: *temperatures}]
  tableS6:
    title: Annealing, with added Gaussian noise
    datasets:
      noise_0.1: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.1}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
    methods: *vbvarsels
    vary:
      vbvarsel: *schedules

  # A misspecified model, and other priors.
  tableS7:
    title: Added Student's t noise
    datasets:
      t_noise_n100_rel10: {simulate: {n: 100, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel10: {simulate: {n: 1000, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_noise_df: [2, 3, 3]}}
    methods: *vbvarsels
    vary: &nulls
      vbvarsel: [{"null": [release, mle]}]
  tableS8:
    title: Multivariate Student's t clusters
    datasets:
      multivariate_t_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_df: 3, standardize: true}}
    methods: *vbvarsels
    vary: *nulls
  sensitivity:
    title: Sensitivity to the priors, one at a time
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
    methods: [vbvarsel]
    vary:
      vbvarsel:
        - {"null": [release, mle], w: [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]}
        - {"null": [release, mle], alpha0: [0.01, 0.1, 0.4, 1, 5]}
        - {"null": [release, mle], d0: [0.1, 0.3, 0.5, 1, 5, 10]}
        - {"null": [release, mle], max_clusters: [3, 10]}
        - {"null": [release, mle], beta0: [0.0001, 0.01]}
        - {"null": [release, mle], a0: [1, 10]}

  # Breast cancer subtypes in TCGA: Table S9, and Figures 1 and 2.
  tableS9:
    title: PAM50 genes with permuted genes added
    datasets:
      pam50_plus_0: {cohort: pam50, add_permuted: 0}
      pam50_plus_50: {cohort: pam50, add_permuted: 50}
      pam50_plus_100: {cohort: pam50, add_permuted: 100}
      pam50_plus_500: {cohort: pam50, add_permuted: 500}
    methods: [vbvarsel, auto]
    # The authors' code standardises real data, and stops when the ELBO gains less than 0.1.
    settings: &breast
      vbvarsel: {standardize: true, tol: 0.1, grid_starts: 8}
    vary:
      vbvarsel: [{grid: [TCGA]}]
  pam50:
    title: PAM50 genes, with VBVarSel's selection off
    datasets:
      pam50: {cohort: pam50}
    methods: [vbvarsel, auto]
    settings:
      # At w = 1 no component is empty, so the paper's five clusters need K = 5. One row shows K = 8.
      vbvarsel: {standardize: true, tol: 0.1, grid_starts: 8, select: false, max_clusters: 5}
    vary:
      vbvarsel:
        - {grid: [TCGA], w: [1]}
        - {grid: [TCGA], w: [1], max_clusters: [8]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01]}
        # The paper does not say that it standardised, so the claims also report this alternative.
        - {grid: [TCGA], w: [1], standardize: [false], "null": [release]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01], standardize: [false], "null": [release]}
  genes645:
    title: The 645 genes of Lock and Dunson
    datasets:
      genes645: {cohort: genes645}
    methods: [vbvarsel, auto]
    settings: *breast
    vary:
      vbvarsel:
        - {grid: [TCGA, A-TCGA]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01], standardize: [false], "null": [release]}
  tcga_full:
    title: The full TCGA breast cancer matrix
    datasets:
      tcga_full: {cohort: tcga_full}
      tcga_lock_dunson: {cohort: tcga_lock_dunson}
    methods: [vbvarsel, auto]
    settings: &real
      vbvarsel: {standardize: true, tol: 0.1}
    vary:
      vbvarsel: [{grid: [TCGA, A-TCGA]}]

  # Tumours of 19 types in TCPA: Figure 3.
  tcpa:
    title: TCPA pan-cancer proteins
    datasets:
      tcpa: {cohort: tcpa}
    methods: [vbvarsel, auto]
    settings: *real
    vary:
      vbvarsel:
        - {grid: [TCPA]}
        - {grid: [TCPA], d0: [0.1], c0: [0.5]}
        - {grid: [TCPA], standardize: [false], "null": [release, mle]}
  tcpa_permuted:
    title: TCPA with some proteins permuted
    datasets:
      tcpa_permuted_20: {cohort: tcpa, permute: 20}
      tcpa_permuted_100: {cohort: tcpa, permute: 100}
    methods: [vbvarsel]
    settings: *real
    vary:
      vbvarsel: [{grid: [TCPA]}]

# The data. A file is taken from a `mirror` folder if it is there, and is otherwise downloaded.
mirror: null
offline: false
require_data: false
download: {timeout: 60, retries: 2, max_wait: 600}
sources:
  tcpa:
    url: https://raw.githubusercontent.com/prykejMI/metis-project/781b7cb5bff287586efe8c33999932f6f7b4d148/datafiles/TCGA-PANCAN19-L4.zip
    checksum: sha256:d0a9053ef90b25b31649ede1bb1ea28c12f984386d377badfe13d52d4bee6744
  genes645:
    url: https://raw.githubusercontent.com/ttriche/bayesCC/627a88a5af1b07b4923ecba42174d4c148df29c2/data/BRCAData.rda
    checksum: sha256:f5273ad608507a24d13dd425e0f525b275e570f2be12c56f4775e7df2a5f525f
  pam50:
    url: https://raw.githubusercontent.com/MRCBSU/vbvarsel/6cb397c0791bec0b7ba4bbba724e4e2f70c5908e/BRCA.pam50.csv
    checksum: sha256:c96cc6f8996ddad9c7a6771aa7d50cc3f5ab4a302e93d04e3fd90eac33ebb5cc
  subtypes:
    url: https://raw.githubusercontent.com/numpde/as/3e721fbb54a1248c632bacbc652f5349d9fde9f6/p/single-cell/20180124-TCGA-BRCA/ORIGINALS/TCGA-BRCA-01/BRCA.547.PAM50.SigClust.Subtypes.txt
    checksum: sha256:e6a5b7480bee8185bc2e16e6c6996767f0f104a616feba21c7eb872f855af722
  tcga_full:
    url: https://raw.githubusercontent.com/ttriche/bayesCC/627a88a5af1b07b4923ecba42174d4c148df29c2/inst/extdata/BRCA.exp.348.med.txt.gz
    checksum: git-blob:9387314beb8540ab619b29f734dea9ac63bf05ee
    expect: {genes: 17814, tumours: 348, complete: 17373}
  authors_runs:
    url: https://raw.githubusercontent.com/MRCBSU/vbvarsel/3a8f5cfcca6552eea8044e15e07efc3e82a07cfe/simulation_studies_crook_results.csv
    checksum: sha256:c6db4c4b4f29e848fefea04e5b9d44da7947c61addde012d783f27e75e3d6130
