from pathlib import Path

from adapter import job

from vbbench.datasets.store import Store
from vbbench.fitting import fit_experiment

with job() as snakemake:
    fit_experiment(snakemake.params.job, Store(snakemake.input.store), Path(snakemake.output.fits))
