from pathlib import Path

from adapter import job

from vbbench.benchmark.checks import run_check
from vbbench.datasets.store import Store

with job() as snakemake:
    stores = {Path(path).stem: Store(path) for path in snakemake.input}
    run_check(snakemake.params.check, stores, Path(snakemake.output.check))
