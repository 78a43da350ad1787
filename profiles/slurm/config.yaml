# snakemake --profile profiles/slurm --default-resources slurm_account=... slurm_partition=...
# Memory and run time come from the rules, so that a site's own defaults are left alone.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
