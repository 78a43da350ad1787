from pathlib import Path

from adapter import job

from vbbench.datasets.sources import fetch
from vbbench.planning.config import load_config

with job(show_progress=True) as snakemake:
    record, config = Path(snakemake.output.record), load_config(snakemake.config)
    fetch(snakemake.params.source, record, config, snakemake.params.attempt)
