from pathlib import Path

from adapter import job

from vbbench.datasets.sources import Sources
from vbbench.report.snapshot import write_snapshot

with job() as snakemake:
    given = snakemake.input
    files = [given.findings, *given.tables, *given.figures, *given.cohorts]
    write_snapshot(
        Path(snakemake.output.folder),
        claims=Path(snakemake.input.claims),
        conclusions=Path(snakemake.input.conclusions),
        files=list(map(Path, files)),
        sources=Sources(snakemake.input.records),
    )
