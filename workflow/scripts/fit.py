from pathlib import Path

from adapter import job

from vbbench.datasets.store import Store
from vbbench.fitting import fit_experiment, fit_job

with job() as snakemake:
    store = Store(snakemake.input.store)
    fit_experiment(fit_job(**snakemake.params), store, Path(snakemake.output.fits))
