from pathlib import Path

from adapter import job

from vbbench.datasets.build import build_experiment
from vbbench.sources import Sources

with job() as snakemake:
    sources = Sources(snakemake.input.records)
    build_experiment(snakemake.params.job, sources, Path(snakemake.output.store))
