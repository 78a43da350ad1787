# The statements in the paper's text, and how each is measured. Where the paper's words give no
# number, the claim says how we read them.
#
# of:         the fits measured, by default VBVarSel's; a statement's own `of` changes its group's
# measure:    a column of scores.tsv, or one of workflow/vbbench/claims/measures.py
# with:       the measure's arguments
# statistic:  over the replicates: median (the default), mean, iqr, or share_higher, which is the
#             share of replicates in which the measure is above that of `minus`
# minus:      a setting, or changes to `of`, whose statistic on the same replicates is subtracted
# over:       several of `of` and `minus`, whose results are averaged
# value (a number or a range), at_least, above or below: what the paper says
# rises:      the paper says that the median rises, by as much as its tables show
# unit:       share (the default), count, exact, p or seconds; score: higher is better
# conclusion: the one that rests on it; name: what that conclusion's sentence calls it
# stand_in:   the experiment, and its data set, on which to judge it if its own data are unavailable
# sweep:      the experiment in which to look for it, if it does not reproduce
# by_search:  the paper gives no w, so the group is judged at one point of the sweep: of those at
#             which its first statement holds, the nearest to the counts marked `locates`

- source: speed
  conclusion: speed
  of: {experiment: table1, dataset: crook_n100_rel05, setting: "null=release"}
  statements:
    - claim: At n = 1,000, the time of the fastest other method divided by that of VBVarSel
      name: next_fastest
      measure: slowdown
      with: {n: 1000, methods: [sparse_hclust, sparse_kmeans, sugsvarsel, vscc, varsellcm_micl]}
      at_least: 2.5
      unit: seconds
    - claim: At n = 100, the time of the fastest other method except VSCC divided by that of VBVarSel
      measure: slowdown
      with: {n: 100, methods: [sparse_hclust, sparse_kmeans, sugsvarsel, varsellcm_micl]}
      above: 1
      unit: seconds
    - claim: At n = 100, the time of VSCC divided by that of VBVarSel (under 1 in two of the four tables)
      measure: slowdown
      with: {n: 100, methods: [vscc]}
      value: [0.37, 4.3]
      unit: seconds
    - claim: At n = 100, the time of VarSelLCM divided by that of VBVarSel
      measure: slowdown
      with: {n: 100, methods: [varsellcm_micl]}
      at_least: 90
      unit: seconds
    - claim: At n = 1,000, the time of VarSelLCM divided by that of VBVarSel
      measure: slowdown
      with: {n: 1000, methods: [varsellcm_micl]}
      at_least: 2000
      unit: seconds

- source: other methods
  conclusion: rivals
  of: {experiment: table1, dataset: crook_n100_rel05, setting: "null=release"}
  statements:
    - claim: "VBVarSel clusters better than sparse hierarchical clustering: its lead in median ARI, averaged over Tables 1 to 4"
      name: over_sparse_hclust
      measure: ari
      minus: {method: sparse_hclust, setting: "n_clusters=5"}
      rises: true
      over: &crook
        - of: {experiment: table1, dataset: crook_n100_rel05}
        - of: {experiment: table1, dataset: crook_n1000_rel05}
        - of: {experiment: table2, dataset: crook_n100_rel10}
        - of: {experiment: table2, dataset: crook_n1000_rel10}
        - of: {experiment: table3, dataset: crook_n100_rel25}
        - of: {experiment: table3, dataset: crook_n1000_rel25}
        - of: {experiment: table4, dataset: crook_n100_rel50}
        - of: {experiment: table4, dataset: crook_n1000_rel50}
    - claim: "VBVarSel clusters better than sparse K-means: its lead in median ARI, averaged over Tables 1 to 4"
      name: over_sparse_kmeans
      measure: ari
      minus: {method: sparse_kmeans, setting: "n_clusters=5"}
      rises: true
      over: *crook
    - claim: "VBVarSel clusters better than SUGSVarSel: its lead in median ARI, averaged over Tables 1 to 4"
      name: over_sugsvarsel
      measure: ari
      minus: {method: sugsvarsel, setting: default}
      rises: true
      over: *crook
    - claim: "VBVarSel clusters better than VSCC: its lead in median ARI, averaged over Tables 1 to 4"
      name: over_vscc
      measure: ari
      minus: {method: vscc, setting: default}
      rises: true
      over: *crook

- source: sensitivity
  of: {experiment: sensitivity, dataset: crook_n100_rel10, setting: "null=release, w=0.1"}
  statements:
    - claim: Iterations to converge at n = 100
      measure: n_iter
      below: 15
      unit: count
    - claim: "Any alpha0 under 0.5 gives the true number of clusters: alpha0 = 0.01"
      measure: n_clusters
      of: {setting: "null=release, alpha0=0.01"}
      value: 3
      unit: count
    - claim: "Any alpha0 under 0.5 gives the true number of clusters: alpha0 = 0.1"
      measure: n_clusters
      of: {setting: "null=release, alpha0=0.1"}
      value: 3
      unit: count
    - claim: "Any alpha0 under 0.5 gives the true number of clusters: alpha0 = 0.4"
      measure: n_clusters
      of: {setting: "null=release, alpha0=0.4"}
      value: 3
      unit: count
    - claim: "A d0 under 0.5 drops more variables: number selected at d0 = 0.1 minus that at d0 = 1"
      measure: n_selected
      of: {setting: "null=release, d0=0.1"}
      minus: "null=release, d0=1"
      below: 0
      unit: count
    - claim: "A d0 over 5 keeps more variables: number selected at d0 = 10 minus that at d0 = 1"
      measure: n_selected
      of: {setting: "null=release, d0=10"}
      minus: "null=release, d0=1"
      above: 0
      unit: count
    - claim: "Selection is perfect for d0 from 0.5 to 5: relevant kept at d0 = 0.5"
      measure: relevant
      of: {setting: "null=release, d0=0.5"}
      value: 1
    - claim: "Selection is perfect for d0 from 0.5 to 5: irrelevant dropped at d0 = 0.5"
      measure: irrelevant
      of: {setting: "null=release, d0=0.5"}
      value: 1
    - claim: "Selection is perfect for d0 from 0.5 to 5: relevant kept at d0 = 5"
      measure: relevant
      of: {setting: "null=release, d0=5"}
      value: 1
    - claim: "Selection is perfect for d0 from 0.5 to 5: irrelevant dropped at d0 = 5"
      measure: irrelevant
      of: {setting: "null=release, d0=5"}
      value: 1
    - claim: "Slight changes of b0 harm the clustering: change in ARI when b0 is halved"
      measure: ari
      of: {setting: "null=release, w=0.05"}
      minus: "null=release, w=0.1"
      below: -0.02
    - claim: "Slight changes of b0 harm the clustering: change in ARI when b0 is doubled"
      measure: ari
      of: {setting: "null=release, w=0.2"}
      minus: "null=release, w=0.1"
      below: -0.02
    - claim: "The model is robust to K: change in ARI at K = 3"
      measure: ari
      of: {setting: "null=release, max_clusters=3"}
      minus: "null=release, w=0.1"
      at_least: -0.02
    - claim: "The model is robust to K: change in ARI at K = 10"
      measure: ari
      of: {setting: "null=release, max_clusters=10"}
      minus: "null=release, w=0.1"
      at_least: -0.02
    - claim: "The model is robust to beta0: change in ARI at beta0 = 0.0001"
      measure: ari
      of: {setting: "null=release, beta0=0.0001"}
      minus: "null=release, w=0.1"
      at_least: -0.02
    - claim: "The model is robust to beta0: change in ARI at beta0 = 0.01"
      measure: ari
      of: {setting: "null=release, beta0=0.01"}
      minus: "null=release, w=0.1"
      at_least: -0.02
    - claim: "The model is robust to a0: change in ARI at a0 = 1"
      measure: ari
      of: {setting: "null=release, a0=1"}
      minus: "null=release, w=0.1"
      at_least: -0.02
    - claim: "The model is robust to a0: change in ARI at a0 = 10"
      measure: ari
      of: {setting: "null=release, a0=10"}
      minus: "null=release, w=0.1"
      at_least: -0.02

# Each scenario has the schedule that did best in the paper's table.
- source: annealing
  of: {}
  statements:
    - claim: "Annealing helps with a correlation per pair: rise of the median ARI from T = 1 to 2G"
      measure: ari
      rises: true
      over:
        - &pair
          of: {experiment: tableS2, dataset: correlated_per_pair, setting: "null=release, temperature=2G"}
          minus: "null=release, temperature=1"
    - claim: "Annealing helps with correlation 0.1: rise of the median ARI from T = 1 to 2H"
      measure: ari
      rises: true
      over:
        - &weak
          of: {experiment: tableS3, dataset: correlated_0.1, setting: "null=release, temperature=2H"}
          minus: "null=release, temperature=1"
    - claim: "Annealing helps with correlation 0.5: rise of the median ARI from T = 1 to 3G"
      measure: ari
      rises: true
      over:
        - &strong
          of: {experiment: tableS3, dataset: correlated_0.5, setting: "null=release, temperature=3G"}
          minus: "null=release, temperature=1"
    - claim: "Annealing helps with a correlation per cluster: rise of the median ARI from T = 1 to 2G"
      measure: ari
      rises: true
      over:
        - &cluster
          of: {experiment: tableS4, dataset: correlated_per_cluster, setting: "null=release, temperature=2G"}
          minus: "null=release, temperature=1"
    - claim: "Annealing helps with a poor b0: rise of the median ARI from T = 1 to 2H"
      name: poor_b0
      conclusion: poor_b0
      measure: ari
      rises: true
      over:
        - &poor_b0
          of: {experiment: tableS5, dataset: crook_n100_rel10, setting: "null=release, w=0.01 to 1, temperature=2H"}
          minus: "null=release, w=0.01 to 1, temperature=1"
    - claim: "Annealing helps with noise sd 0.1: rise of the median ARI from T = 1 to 3H"
      name: little_noise
      conclusion: noise
      measure: ari
      rises: true
      over:
        - &little_noise
          of: {experiment: tableS6, dataset: noise_0.1, setting: "null=release, temperature=3H"}
          minus: "null=release, temperature=1"
    - claim: "Annealing helps with noise sd 0.5: rise of the median ARI from T = 1 to 2H"
      name: noise
      conclusion: noise
      measure: ari
      rises: true
      over:
        - &noise
          of: {experiment: tableS6, dataset: noise_0.5, setting: "null=release, temperature=2H"}
          minus: "null=release, temperature=1"
    - claim: "Annealing generally helps with correlation: the average of those four rises"
      name: correlation
      conclusion: correlation
      measure: ari
      rises: true
      over: [*pair, *weak, *strong, *cluster]
    - claim: "Annealing stabilises inference: change in the interquartile range of the ARI, over all seven scenarios"
      name: spread
      conclusion: stability
      measure: ari
      statistic: iqr
      below: 0
      over: [*pair, *weak, *strong, *cluster, *poor_b0, *little_noise, *noise]

- source: local optima
  conclusion: local_optima
  of: {}
  statements:
    - claim: "Annealing escapes local optima with a correlation per pair: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: &higher {measure: elbo, statistic: share_higher, above: 0.5}
      over: [*pair]
    - claim: "Annealing escapes local optima with correlation 0.1: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: *higher
      over: [*weak]
    - claim: "Annealing escapes local optima with correlation 0.5: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: *higher
      over: [*strong]
    - claim: "Annealing escapes local optima with a correlation per cluster: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: *higher
      over: [*cluster]
    - claim: "Annealing escapes local optima with a poor b0: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: *higher
      over: [*poor_b0]
    - claim: "Annealing escapes local optima with noise sd 0.1: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      <<: *higher
      over: [*little_noise]
    - claim: "Annealing escapes local optima with noise sd 0.5: share of runs that end at a higher ELBO than T = 1 from the same start (a tie counts half)"
      name: optimum_with_noise
      <<: *higher
      over: [*noise]

# The paper says that the method offers "both scalability and accuracy", and shows that it converges
# on 348 x 17,373 values. We read "accuracy" as that of Table 1, whose design is scaled up, minus the
# usual margin of 0.1. Its lowest medians are an ARI of 0.95, and 1 for both kinds of variable.
- source: scale
  conclusion: scale
  of: {experiment: scale_17373, setting: "null=release"}
  statements:
    - claim: "At 17,373 variables with independent noise: the fit converges"
      name: independent_converged
      of: {dataset: independent_17373}
      measure: converged
      at_least: 1
    - claim: "At 17,373 variables with independent noise: seconds to converge"
      name: independent_seconds
      of: {dataset: independent_17373}
      measure: seconds
      below: 3600
      unit: seconds
    - claim: "At 17,373 variables with independent noise: ARI"
      name: independent_ari
      of: {dataset: independent_17373}
      measure: ari
      at_least: 0.85
    - claim: "At 17,373 variables with independent noise: share of the relevant variables kept"
      name: independent_relevant
      of: {dataset: independent_17373}
      measure: relevant
      at_least: 0.9
    - claim: "At 17,373 variables with independent noise: share of the others dropped"
      name: independent_irrelevant
      of: {dataset: independent_17373}
      measure: irrelevant
      at_least: 0.9
    - claim: "At 17,373 variables with a real cohort's correlations: the fit converges"
      name: real_noise_converged
      of: {dataset: real_noise_17373}
      measure: converged
      at_least: 1
    - claim: "At 17,373 variables with a real cohort's correlations: seconds to converge"
      name: real_noise_seconds
      of: {dataset: real_noise_17373}
      measure: seconds
      below: 3600
      unit: seconds
    - claim: "At 17,373 variables with a real cohort's correlations: ARI"
      name: real_noise_ari
      of: {dataset: real_noise_17373}
      measure: ari
      at_least: 0.85
    - claim: "At 17,373 variables with a real cohort's correlations: share of the relevant variables kept"
      name: real_noise_relevant
      of: {dataset: real_noise_17373}
      measure: relevant
      at_least: 0.9
    - claim: "At 17,373 variables with a real cohort's correlations: share of the others dropped"
      name: real_noise_irrelevant
      of: {dataset: real_noise_17373}
      measure: irrelevant
      at_least: 0.9

# The substitute data hold the most variable genes, so they cannot test a claim about how many genes are
# selected, nor one that compares PAM50 with the other genes.
- source: full TCGA matrix
  of: {experiment: tcga_full, dataset: tcga_full, setting: "grid=TCGA"}
  statements:
    - claim: "Full matrix: tumours"
      measure: n
      value: 348
      unit: exact
    - claim: "Full matrix: genes left of 17,814 after dropping the 441 incomplete"
      measure: p
      value: 17373
      unit: exact
    - claim: "Full matrix: PAM50 genes present"
      measure: n_markers
      value: 50
      unit: exact
    - claim: "Full matrix: seconds to converge"
      measure: seconds
      below: 3600
      unit: seconds
    - claim: "Full matrix: clusters"
      stand_in: genes2095
      name: full_clusters
      conclusion: breast
      measure: n_clusters
      value: [4, 5]
      unit: count
    - claim: "Full matrix: genes selected"
      conclusion: breast
      measure: n_selected
      value: 6723
      unit: count
    - claim: "Full matrix: share of PAM50 selected"
      stand_in: genes2095
      name: full_markers
      conclusion: breast
      measure: relevant
      value: 0.75
      score: true
    - claim: "Full matrix: Fisher's p that PAM50 is selected more than other genes"
      conclusion: breast
      measure: marker_enrichment
      below: 0.00001
      unit: p
    - claim: "Full matrix: selection tightens the clusters (silhouette on the selected genes minus that on all)"
      stand_in: genes2095
      measure: tightening
      above: 0
    - claim: "Full matrix, annealed: clusters"
      stand_in: genes2095
      measure: n_clusters
      of: {setting: "grid=A-TCGA"}
      value: 2
      unit: count
    - claim: "Full matrix, annealed: genes selected"
      measure: n_selected
      of: {setting: "grid=A-TCGA"}
      value: 6203
      unit: count
    - claim: "Full matrix, annealed: share of PAM50 selected"
      stand_in: genes2095
      measure: relevant
      of: {setting: "grid=A-TCGA"}
      value: 0.82
      score: true
    - claim: "Full matrix, annealed: Fisher's p that one cluster is Basal-like"
      stand_in: genes2095
      measure: class_enrichment
      of: {setting: "grid=A-TCGA"}
      with: {name: Basal}
      below: 0.00001
      unit: p
    - claim: "Full matrix, annealed: selection tightens the clusters (silhouette on the selected genes minus that on all)"
      stand_in: genes2095
      measure: tightening
      of: {setting: "grid=A-TCGA"}
      above: 0
    - claim: "Full matrix: genes kept by Lock and Dunson's recipe"
      measure: p
      of: {dataset: tcga_lock_dunson}
      value: 645
      unit: exact

- source: TCPA
  of: {experiment: tcpa, dataset: tcpa, setting: "grid=TCPA"}
  statements:
    - claim: "TCPA: samples"
      measure: n
      value: 5157
      unit: exact
    - claim: "TCPA: proteins"
      measure: p
      value: 217
      unit: exact
    - claim: "TCPA: cancer types"
      measure: n_classes
      value: 19
      unit: exact
    - claim: "TCPA: clusters of more than 20 samples"
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: large_clusters
      with: {over: 20}
      value: 25
      unit: count
    - claim: "TCPA: share of proteins retained"
      name: retention
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: retention
      value: 0.9
    - claim: "TCPA: most cancers have their own cluster (share where one cluster has over half of the type, and the type over half of it)"
      name: own_cluster
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: own_cluster
      above: 0.5
    - claim: "TCPA: HNSC, LUAD and LUSC are most often together (share that all three have in common, over the clusters rich in them)"
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: together
      with: {names: [HNSC, LUAD, LUSC]}
      at_least: 0.5
    - claim: "TCPA: STAD, COAD and READ are most often together (share that all three have in common, over the clusters rich in them)"
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: together
      with: {names: [STAD, COAD, READ]}
      at_least: 0.5
    - claim: "TCPA: BRCA is split (clusters with at least a tenth of it)"
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: subgroups
      with: {name: BRCA}
      at_least: 2
      unit: count
    - claim: "TCPA: UCEC is split (clusters with at least a tenth of it)"
      conclusion: pan_cancer
      sweep: tcpa_search
      measure: subgroups
      with: {name: UCEC}
      at_least: 2
      unit: count
    - claim: "TCPA: lower d0 and c0 retain fewer proteins (change in the share at 0.1 and 0.5)"
      measure: retention
      of: {setting: "grid=TCPA, d0=0.1, c0=0.5"}
      minus: "grid=TCPA"
      below: 0
    - claim: "TCPA: lower d0 and c0 cluster considerably worse (change in ARI at 0.1 and 0.5)"
      measure: ari
      of: {setting: "grid=TCPA, d0=0.1, c0=0.5"}
      minus: "grid=TCPA"
      below: -0.02
    - claim: "TCPA: share dropped of 20 permuted proteins"
      measure: irrelevant
      of: {experiment: tcpa_permuted, dataset: tcpa_permuted_20}
      value: [0.91, 1]
    - claim: "TCPA: share dropped of 100 permuted proteins"
      measure: irrelevant
      of: {experiment: tcpa_permuted, dataset: tcpa_permuted_100}
      value: [0.91, 1]

- source: PAM50
  conclusion: breast
  sweep: pam50_search
  of: {experiment: pam50, dataset: pam50, setting: "grid=TCGA, w=1"}
  statements:
    - claim: "PAM50, selection off, b0 = 1: clusters"
      measure: n_clusters
      value: 5
      unit: count
    - claim: "PAM50, selection off, b0 = 1: ARI"
      name: pam50_ari
      measure: ari
      value: 0.54
      score: true
    - claim: "PAM50, selection off, b0 = 1: one cluster is exactly the Basal-like tumours (Jaccard index)"
      name: basal
      measure: overlap
      with: {name: Basal}
      value: 1
    - claim: "PAM50, selection off, b0 = 1: a cluster is associated with Luminal A (their share of the cluster that holds most of them)"
      measure: purity
      with: {name: LumA}
      above: 0.5
    - claim: "PAM50, selection off, b0 = 1: a cluster is mostly Luminal B (their share of the cluster that holds most of them)"
      measure: purity
      with: {name: LumB}
      above: 0.5
    - claim: "PAM50, selection off, b0 = 1: a cluster holds only HER2-enriched tumours (their largest share of a cluster)"
      measure: purest
      with: {name: Her2}
      value: 1
    - claim: "PAM50, selection off, b0 = 1: a cluster identifies the Normal-like tumours (their share of the cluster that holds most of them)"
      measure: purity
      with: {name: Normal}
      above: 0.5

- source: PAM50, two clusters
  conclusion: two_clusters
  sweep: pam50_search
  by_search: true
  of: {experiment: pam50, dataset: pam50, setting: "grid=TCGA, w=0.1, alpha0=0.01"}
  statements:
    - claim: "PAM50, selection off, low b0 and alpha0: clusters"
      name: pam50_two
      measure: n_clusters
      value: 2
      unit: count
      locates: true
    - claim: "PAM50, selection off, low b0 and alpha0: one cluster is only Basal-like (its share of them)"
      measure: purity
      with: {name: Basal}
      value: 1
    - claim: "PAM50, selection off: low b0 and alpha0 give the higher ELBO (its gain over b0 = 1)"
      name: pam50_elbo
      conclusion: elbo_prefers
      measure: elbo
      minus: "grid=TCGA, w=1"
      above: 0
      unit: count

- source: PAM50 among permuted genes
  conclusion: breast
  of: {experiment: tableS9, setting: "grid=TCGA"}
  statements:
    - claim: "PAM50 + 50 permuted genes: Fisher's p that PAM50 is selected more"
      measure: marker_enrichment
      of: {dataset: pam50_plus_50}
      below: 0.00001
      unit: p
    - claim: "PAM50 + 100 permuted genes: Fisher's p that PAM50 is selected more"
      measure: marker_enrichment
      of: {dataset: pam50_plus_100}
      below: 0.00001
      unit: p
    - claim: "PAM50 + 500 permuted genes: Fisher's p that PAM50 is selected more"
      measure: marker_enrichment
      of: {dataset: pam50_plus_500}
      below: 0.00001
      unit: p

- source: 645 genes
  of: {experiment: genes645, dataset: genes645, setting: "grid=TCGA"}
  statements:
    - claim: "645 genes: PAM50 genes present"
      measure: n_markers
      value: 14
      unit: exact

- source: 645 genes, two clusters
  conclusion: two_clusters
  sweep: genes645_search
  by_search: true
  of: {experiment: genes645, dataset: genes645, setting: "grid=TCGA, w=0.1, alpha0=0.01"}
  statements:
    - claim: "645 genes: clusters"
      name: genes645_two
      measure: n_clusters
      value: 2
      unit: count
      locates: true
    - claim: "645 genes: genes selected"
      measure: n_selected
      value: 318
      unit: count
      locates: true
    - claim: "645 genes: share of the 14 PAM50 genes selected"
      measure: relevant
      value: 1
    - claim: "645 genes: Fisher's p that PAM50 is selected more than other genes"
      measure: marker_enrichment
      below: 0.00005
      unit: p
    - claim: "645 genes: selection tightens the clusters (silhouette on the selected genes minus that on all)"
      measure: tightening
      above: 0
