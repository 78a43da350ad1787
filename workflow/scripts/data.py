from pathlib import Path

from adapter import job

from vbbench.datasets.build import build_experiment
from vbbench.datasets.sources import Sources

with job() as snakemake:
    sources = Sources(snakemake.input.records)
    store = Path(snakemake.output.store)
    build_experiment(dict(snakemake.params), sources, snakemake.input.files, store)
