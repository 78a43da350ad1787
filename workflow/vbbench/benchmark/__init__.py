"""The benchmark on real cohorts, which `snakemake cohorts` runs. See docs/cohorts.md."""
