from pathlib import Path

from adapter import job

from vbbench.claims import conclusions, evidence, findings, ledger
from vbbench.results import RunResults
from vbbench.tsv import write_tsv

with job() as snakemake:
    folder = Path(snakemake.output.claims).parent
    results = RunResults(folder, snakemake.params.experiments, snakemake.input.records)
    claims = ledger.ledger(results)
    write_tsv(snakemake.output.claims, ledger.COLUMNS, (claim.row for claim in claims))
    rows = evidence.conclusions(results, claims)
    write_tsv(snakemake.output.conclusions, conclusions.COLUMNS, rows)
    write_tsv(snakemake.output.findings, findings.COLUMNS, findings.findings(results))
