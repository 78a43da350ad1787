from pathlib import Path

from adapter import job

from vbbench.claims.ledger import COLUMNS, ledger
from vbbench.results import RunResults
from vbbench.tsv import write_tsv

with job() as snakemake:
    claims = Path(snakemake.output.claims)
    write_tsv(claims, COLUMNS, ledger(RunResults(claims.parent, snakemake.params.outline)))
