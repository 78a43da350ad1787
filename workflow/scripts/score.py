from pathlib import Path

from adapter import job

from vbbench.datasets.store import Store
from vbbench.files import write_tsv
from vbbench.scoring import COLUMNS, score_experiment

with job() as snakemake:
    fits = {path.stem: path for path in map(Path, snakemake.input.fits)}
    rows = score_experiment(snakemake.wildcards.experiment, Store(snakemake.input.store), fits)
    write_tsv(snakemake.output.scores, COLUMNS, rows)
