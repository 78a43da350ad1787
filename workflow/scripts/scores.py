from pathlib import Path

from adapter import job

from vbbench.scoring import COLUMNS
from vbbench.tsv import read_tsv, write_tsv

with job() as snakemake:
    rows = (row for path in snakemake.input for row in read_tsv(path))
    write_tsv(Path(snakemake.output.scores), COLUMNS, rows)
