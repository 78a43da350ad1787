from pathlib import Path

from adapter import job

from vbbench.datasets.sources import fetch

with job(show_progress=True) as snakemake:
    record = Path(snakemake.output.record)
    fetch(snakemake.params.source, record, snakemake.config, snakemake.params.attempt)
