# The whole paper, and our extensions of it. README.md in this folder explains every key.
# Change it with --configfile or --config: both are merged over this file.

version: 1
seed: 2024
replicates: null  # 10, or what `replicates_by_fit` says. A number here holds for every fit.
max_samples: null
time_limit: 600

mirror: null
offline: false
require_data: false
download: {timeout: 60, retries: 2}

paper: null
studies: {}

# Methods of your own, ranked among ours. `vbvarsel compare` fills this in.
compare:
  methods: {}
  rivals: [auto, vbvarsel, kmeans_silhouette, kmeans]
  against: null  # the first of your methods
  datasets: []  # with no `files` either, the simulations below
  files: {}
  simulations: [crook_n100_rel05, crook_n100_rel25, close_means, correlated_0.5, t_noise_n100_rel25]
  time_limit: null  # 60 seconds on a simulation, and the run's limit on real data
  folder: results/compare

methods:
  vbvarsel:
    uses: vbvarsel
    label: VBVarSel
    # w is the b0 of the paper's priors table; the Gamma rate is 1 / (2 w).
    settings: {max_clusters: 5, alpha0: 0.2, beta0: 0.001, a0: 3, w: 0.1, d0: 0.9, c0: 1, annealed_iterations: 10}
    seconds_per_fit: 0.5
  auto:
    uses: auto
    label: AutoVBVarSel (ours)
    missing_values: true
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

# The ranges of the paper's priors table. A real data set gets the point with the highest ELBO.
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

experiments:
  table1:
    title: Simulations with 5% relevant variables
    datasets: &rel05
      crook_n100_rel05: {simulate: {n: 100, n_relevant: 10}}
      crook_n1000_rel05: {simulate: {n: 1000, n_relevant: 10}}
    methods: all
    replicates_by_fit: &crook_replicates
      - &many {count: 200, method: vbvarsel}
      - {count: 100, method: vbvarsel, dataset: "*_n1000_*"}
      - &only_small {count: 0, method: authors_release, dataset: "*_n1000_*"}
      - {count: 20, method: vbvarsel, settings: {n_init: [5]}}
      - {count: 3, method: sugsvarsel_corrected, dataset: "*_n1000_*"}
    vary: &restarts
      # The claims are judged on one start, as in the paper. Five show what local optima cost.
      vbvarsel: [{"null": [release, mle]}, {"null": [release], n_init: [5]}]
  table2:
    title: Simulations with 10% relevant variables
    datasets: &rel10
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
      crook_n1000_rel10: {simulate: {n: 1000, n_relevant: 20}}
    methods: all
    replicates_by_fit: *crook_replicates
    vary: *restarts
  table3:
    title: Simulations with 25% relevant variables
    datasets: &rel25
      crook_n100_rel25: {simulate: {n: 100, n_relevant: 50}}
      crook_n1000_rel25: {simulate: {n: 1000, n_relevant: 50}}
    methods: all
    replicates_by_fit: *crook_replicates
    vary: *restarts
  table4:
    title: Simulations with 50% relevant variables
    datasets: &rel50
      crook_n100_rel50: {simulate: {n: 100, n_relevant: 100}}
      crook_n1000_rel50: {simulate: {n: 1000, n_relevant: 100}}
    methods: all
    replicates_by_fit: *crook_replicates
    vary: *restarts

  tableS2:
    title: Annealing, with a random correlation for each cluster and pair of variables
    datasets: &per_pair
      correlated_per_pair: {simulate: {n: 100, n_relevant: 20, correlation: per_pair, rho: 0.5}}
    methods: &with_release [vbvarsel, authors_release, auto]
    # The schedules that a conclusion rests on get 200 replicates under the printed null too. Under
    # the code's null they get 2,000: its effects are small, and 200 leave their verdicts to chance.
    replicates_by_fit: &geometric_judged
      - &release_null {count: 200, method: vbvarsel, settings: {"null": [release]}}
      - &plain {count: 200, method: vbvarsel, settings: {temperature: [1]}}
      - {count: 200, method: vbvarsel, settings: {temperature: [2G]}}
      - {count: 2000, method: vbvarsel, settings: {"null": [release], temperature: [1, 2G]}}
    vary:
      authors_release: [{temperature: [1, 2G, 2]}]
      vbvarsel: &schedules
        - "null": [release, mle]
          temperature: &temperatures [1, 2, 3, 4, 2G, 3G, 4G, 2H, 3H, 4H]
  tableS3:
    title: Annealing, with one fixed correlation
    datasets: &correlated
      correlated_0.1: {simulate: {n: 100, n_relevant: 20, rho: 0.1}}
      correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
    methods: *with_release
    replicates_by_fit:
      - *release_null
      - *plain
      - {count: 200, method: vbvarsel, dataset: correlated_0.1, settings: {temperature: [2H]}}
      - {count: 200, method: vbvarsel, dataset: correlated_0.5, settings: {temperature: [3G]}}
      - {count: 2000, method: vbvarsel, dataset: correlated_0.1, settings: {"null": [release], temperature: [1, 2H]}}
      - {count: 2000, method: vbvarsel, dataset: correlated_0.5, settings: {"null": [release], temperature: [1, 3G]}}
      - {count: 0, method: authors_release, dataset: correlated_0.1, settings: {temperature: [3G]}}
      - {count: 0, method: authors_release, dataset: correlated_0.5, settings: {temperature: [2H]}}
    vary:
      authors_release: [{temperature: [1, 2H, 3G, 2]}]
      vbvarsel: *schedules
  tableS4:
    title: Annealing, with a random correlation for each cluster
    datasets: &per_cluster
      correlated_per_cluster: {simulate: {n: 100, n_relevant: 20, correlation: per_cluster, rho: 0.5}}
    methods: *with_release
    replicates_by_fit: *geometric_judged
    vary:
      authors_release: [{temperature: [1, 2G, 2]}]
      vbvarsel: *schedules
  tableS5:
    title: Annealing, with a good and a poor b0
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
    methods: *with_release
    replicates_by_fit:
      - *release_null
      - {count: 200, method: vbvarsel, settings: {w: [[0.01, 1]], temperature: [1, 2H]}}
      - {count: 2000, method: vbvarsel, settings: {"null": [release], w: [[0.01, 1]], temperature: [1, 2H]}}
    vary:
      authors_release: [{w: [0.1, [0.01, 1]], temperature: [1, 3G, 2H, 2]}]
      vbvarsel: [{"null": [release, mle], w: [0.1, [0.01, 1]], temperature: *temperatures}]
  tableS6:
    title: Annealing, with added Gaussian noise
    datasets: &noisy
      noise_0.1: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.1}}
      noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
    methods: *with_release
    replicates_by_fit:
      - *release_null
      - *plain
      - {count: 200, method: vbvarsel, dataset: noise_0.1, settings: {temperature: [3H]}}
      - {count: 200, method: vbvarsel, dataset: noise_0.5, settings: {temperature: [2H]}}
      - {count: 2000, method: vbvarsel, dataset: noise_0.1, settings: {"null": [release], temperature: [1, 3H]}}
      - {count: 2000, method: vbvarsel, dataset: noise_0.5, settings: {"null": [release], temperature: [1, 2H]}}
      - {count: 0, method: authors_release, dataset: noise_0.1, settings: {temperature: [2G, 2H, 4]}}
      - {count: 0, method: authors_release, dataset: noise_0.5, settings: {temperature: [3G, 3H, 2]}}
    vary:
      authors_release: [{temperature: [1, 2G, 3G, 2H, 3H, 2, 4]}]
      vbvarsel: *schedules
  tableS7:
    title: Added Student's t noise
    datasets: &t_noise
      t_noise_n100_rel10: {simulate: {n: 100, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel10: {simulate: {n: 1000, n_relevant: 20, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_noise_df: [2, 3, 3]}}
      t_noise_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_noise_df: [2, 3, 3]}}
    methods: *with_release
    replicates_by_fit: &heavy_replicates [*many, {count: 20, method: vbvarsel, dataset: "*_n1000_*"}, *only_small]
    vary: &nulls
      vbvarsel: [{"null": [release, mle]}]
  tableS8:
    title: Multivariate Student's t clusters
    datasets: &t
      multivariate_t_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_df: 3, standardize: true}}
      multivariate_t_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_df: 3, standardize: true}}
    methods: *with_release
    replicates_by_fit: *heavy_replicates
    vary: *nulls
  sensitivity:
    title: Sensitivity to the priors, one at a time
    datasets:
      crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
    methods: [vbvarsel]
    replicates_by_fit: [*release_null]
    vary:
      vbvarsel:
        - {"null": [release, mle], w: [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]}
        - {"null": [release, mle], alpha0: [0.01, 0.1, 0.4, 1, 5]}
        - {"null": [release, mle], d0: [0.1, 0.3, 0.5, 1, 5, 10]}
        - {"null": [release, mle], max_clusters: [3, 10]}
        - {"null": [release, mle], beta0: [0.0001, 0.01]}
        - {"null": [release, mle], a0: [1, 10]}
  starts:
    title: Ten starts on each data set
    needs: tableS2
    datasets:
      <<: [*per_pair, *per_cluster]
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

  tableS9:
    title: PAM50 genes with permuted genes added
    datasets:
      pam50_plus_0: {cohort: pam50, add_permuted: 0}
      pam50_plus_50: {cohort: pam50, add_permuted: 50}
      pam50_plus_100: {cohort: pam50, add_permuted: 100}
      pam50_plus_500: {cohort: pam50, add_permuted: 500}
    methods: [vbvarsel, auto]
    replicates_by_fit: &breast_replicates
      - {count: 50, method: vbvarsel}
      - &few_of_auto {count: 3, method: auto}
    # The release standardises real data and stops at a gain under 0.1.
    settings: &breast
      vbvarsel: {standardize: true, tol: 0.1, grid_starts: 8}
    vary:
      vbvarsel: [{grid: [TCGA]}]
  pam50:
    title: PAM50 genes, with VBVarSel's selection off
    datasets:
      pam50: {cohort: pam50}
    methods: [vbvarsel, auto]
    replicates_by_fit: [*many, *few_of_auto]
    settings:
      # At w = 1 every component fills, so the paper's five clusters need K = 5. One row shows K = 8.
      vbvarsel: {standardize: true, tol: 0.1, grid_starts: 8, select: false, max_clusters: 5}
    vary:
      vbvarsel:
        - {grid: [TCGA], w: [1]}
        - {grid: [TCGA], w: [1], max_clusters: [8]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01]}
        # The paper does not say that it standardised, so the claims also give this reading.
        - {grid: [TCGA], w: [1], standardize: [false], "null": [release]}
        - {grid: [TCGA], w: [0.1], alpha0: [0.01], standardize: [false], "null": [release]}
  genes645:
    title: The 645 genes of Lock and Dunson
    datasets:
      genes645: {cohort: genes645}
    methods: [vbvarsel, auto]
    replicates_by_fit: *breast_replicates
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
    replicates_by_fit: [*few_of_auto]
    settings: &real
      vbvarsel: {standardize: true, tol: 0.1}
    vary: &genome_wide
      vbvarsel: [{grid: [TCGA, A-TCGA]}]
  genome_wide:
    title: The paper's settings for the full matrix, on two other genome-wide cohorts
    needs: tcga_full
    datasets:
      nakayama-2007: {cohort: nakayama-2007}
      gordon-2002-full: {cohort: gordon-2002-full}
    methods: [vbvarsel]
    settings: *real
    vary: *genome_wide
  tcpa:
    title: TCPA pan-cancer proteins
    datasets:
      tcpa: {cohort: tcpa}
    methods: [vbvarsel, auto]
    replicates_by_fit:
      - {count: 30, method: vbvarsel, settings: {standardize: [true]}}
      - *few_of_auto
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

  # Before saying that a result on real data does not appear, look for it along w.
  pam50_search:
    title: PAM50 genes along w, with selection off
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
    title: The 645 genes along w
    needs: genes645
    datasets:
      genes645: {cohort: genes645}
    methods: [vbvarsel]
    replicates_by_fit: [{count: 50}]
    settings:
      vbvarsel: {"null": release, tol: 0.1, alpha0: 0.01, d0: 1}
    vary:
      # Only here do the two nulls differ: selection is on, and the data are not standardised.
      vbvarsel: [*along_w, {standardize: [false], w: *ws, "null": [mle]}]
  tcpa_search:
    title: TCPA along w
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
    datasets: &harder
      close_means: {simulate: {n: 100, n_relevant: 20, means: [0, 1, -1]}}
      sparse_5000: {simulate: {n: 100, n_relevant: 20, p: 5000}}
    methods: [vbvarsel, auto]
    vary: *nulls
  missing_and_noise:
    title: "Beyond the paper: missing cells, and data with no clusters"
    replicates_by_fit: [{count: 20}]
    datasets: &missing
      missing_20: {simulate: {n: 100, n_relevant: 20, missing: 0.2}}
      gaussian_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0]}}
      skewed_noise: {simulate: {n: 100, n_relevant: 0, weights: [1], means: [0], skewed: true}}
    methods: [auto]
  random_units:
    title: "Beyond the paper: the simulations with each variable in a random unit"
    needs: harder
    random_units: true
    datasets:
      <<: [*rel05, *rel10, *rel25, *rel50, *per_pair, *correlated, *per_cluster, *noisy, *t_noise, *t, *harder, *missing]
    methods: [auto]
    replicates_by_fit: [{count: 5}, {count: 3, dataset: "*_n1000_*"}]
  panel:
    title: "Beyond the paper: three more labelled omics sets"
    datasets:
      leukemia: {cohort: leukemia}
      lymphoma: {cohort: lymphoma}
      christensen: {cohort: christensen}
    methods: [vbvarsel, auto]
    replicates_by_fit: [*few_of_auto]
    settings: *real
    vary:
      vbvarsel: [{grid: [TCGA]}]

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
  leukemia:
    url: https://raw.githubusercontent.com/cran/plsgenomics/8c770daf139b94f6dd073529a53863d6db902a98/data/leukemia.rda
    checksum: sha256:23265763d66528e12437cef5fbdda86c64dfe3c160f53112251395f21e1a45b0
  lymphoma:
    url: https://raw.githubusercontent.com/cran/spls/e3a2ab62ead4c84f78baf81bd3ecda4e70316961/data/lymphoma.RData
    checksum: sha256:932cc4efeb7fff81b96233eb2e8fd55dc00aa0ccf25c672a4b957dded3c889a8
  christensen:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/christensen.RData
    checksum: sha256:9cdb95961f9529014db156af5cba41c8da0d25e93318ceca69ae696caaacb532
