# The data that the paper's results are for. A data set of the same name that the config defines
# otherwise is not compared with them. Keys that are left out have their defaults.

crook_n100_rel05: {simulate: {n: 100, n_relevant: 10}}
crook_n1000_rel05: {simulate: {n: 1000, n_relevant: 10}}
crook_n100_rel10: {simulate: {n: 100, n_relevant: 20}}
crook_n1000_rel10: {simulate: {n: 1000, n_relevant: 20}}
crook_n100_rel25: {simulate: {n: 100, n_relevant: 50}}
crook_n1000_rel25: {simulate: {n: 1000, n_relevant: 50}}
crook_n100_rel50: {simulate: {n: 100, n_relevant: 100}}
crook_n1000_rel50: {simulate: {n: 1000, n_relevant: 100}}
correlated_per_pair: {simulate: {n: 100, n_relevant: 20, correlation: per_pair, rho: 0.5}}
correlated_0.1: {simulate: {n: 100, n_relevant: 20, rho: 0.1}}
correlated_0.5: {simulate: {n: 100, n_relevant: 20, rho: 0.5}}
correlated_per_cluster: {simulate: {n: 100, n_relevant: 20, correlation: per_cluster, rho: 0.5}}
noise_0.1: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.1}}
noise_0.5: {simulate: {n: 100, n_relevant: 20, noise_sd: 0.5}}
t_noise_n100_rel10: {simulate: {n: 100, n_relevant: 20, t_noise_df: [2, 3, 3]}}
t_noise_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_noise_df: [2, 3, 3]}}
t_noise_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_noise_df: [2, 3, 3]}}
t_noise_n1000_rel10: {simulate: {n: 1000, n_relevant: 20, t_noise_df: [2, 3, 3]}}
t_noise_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_noise_df: [2, 3, 3]}}
t_noise_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_noise_df: [2, 3, 3]}}
multivariate_t_n100_rel25: {simulate: {n: 100, n_relevant: 50, t_df: 3, standardize: true}}
multivariate_t_n100_rel50: {simulate: {n: 100, n_relevant: 100, t_df: 3, standardize: true}}
multivariate_t_n1000_rel25: {simulate: {n: 1000, n_relevant: 50, t_df: 3, standardize: true}}
multivariate_t_n1000_rel50: {simulate: {n: 1000, n_relevant: 100, t_df: 3, standardize: true}}
pam50_plus_0: {cohort: pam50, add_permuted: 0}
pam50_plus_50: {cohort: pam50, add_permuted: 50}
pam50_plus_100: {cohort: pam50, add_permuted: 100}
pam50_plus_500: {cohort: pam50, add_permuted: 500}
pam50: {cohort: pam50}
genes645: {cohort: genes645}
tcga_full: {cohort: tcga_full}
tcga_lock_dunson: {cohort: tcga_lock_dunson}
tcpa: {cohort: tcpa}
tcpa_permuted_20: {cohort: tcpa, permute: 20}
tcpa_permuted_100: {cohort: tcpa, permute: 100}

# Not in the paper: the data on which its claims about scale and the full matrix are judged.
genes2095: {cohort: genes2095}
independent_17373: {simulate: {n: 348, p: 17373, n_relevant: 868}}
real_noise_17373: {cohort: nakayama-2007, plant: {n: 348, p: 17373, n_relevant: 868}}
