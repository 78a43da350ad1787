from pathlib import Path

from adapter import job

from vbbench.benchmark.checking import run_check
from vbbench.datasets.store import Store

with job() as snakemake:
    stores = {Path(path).stem: Store(path) for path in snakemake.input}
    run_check(dict(snakemake.params), stores, Path(snakemake.output.check))
