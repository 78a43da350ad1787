from pathlib import Path

from adapter import job

from vbbench.datasets.own import write_breast_cancer

with job() as snakemake:
    write_breast_cancer(Path(snakemake.output.table))
