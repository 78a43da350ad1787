# The comparison methods with the search effort of their R packages. Meant for a cluster:
#   snakemake --profile profiles/slurm --configfile config/thorough.yaml
# For your own study and not the whole paper, add its file: --configfile config/thorough.yaml mine.yaml

time_limit: 14400

methods:
  sparse_hclust:
    settings: {permutations: 10, exact_shuffles: true}
    seconds_per_fit: 240
  sparse_kmeans:
    settings: {permutations: 25, starts: 20}
    seconds_per_fit: 240
  sugsvarsel:
    settings: {corrected: false, starts: 6, start_orderings: 10, orderings: 30}
    seconds_per_fit: 240
  sugsvarsel_corrected:
    settings: {corrected: true, starts: 6, start_orderings: 10, orderings: 30}
    seconds_per_fit: 240
  vscc:
    settings: {max_clusters: 9, families: [EII, VII, EEI, VEI, EVI, VVI, EEE, VEE, EVE, VVE, EEV, VEV, EVV, VVV]}
    seconds_per_fit: 1800
  varsellcm_bic:
    settings: {criterion: bic, starts: 250, kept: 50}
    seconds_per_fit: 240
  varsellcm_micl:
    settings: {criterion: micl, starts: 250, kept: 50, micl_starts: 50, micl_em_starts: 10}
    seconds_per_fit: 240
