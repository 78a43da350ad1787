from pathlib import Path

from adapter import job

from vbbench.report.unfinished import every_fit_failed, unfinished_fits
from vbbench.scoring import COLUMNS
from vbbench.tsv import read_tsv, write_tsv

with job() as snakemake:
    if every_fit_failed(snakemake.input):
        raise RuntimeError("\n".join(["Every fit failed.", *unfinished_fits(snakemake.input)]))
    rows = (row for path in snakemake.input for row in read_tsv(path))
    write_tsv(Path(snakemake.output.scores), COLUMNS, rows)
