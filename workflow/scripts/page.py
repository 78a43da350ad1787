from pathlib import Path

from adapter import job

from vbbench.datasets.sources import Sources
from vbbench.report.page import write_report

with job() as snakemake:
    write_report(
        Path(snakemake.output.page),
        claims=Path(snakemake.input.claims),
        conclusions=Path(snakemake.input.conclusions),
        scores=list(map(Path, snakemake.input.scores)),
        tables=list(map(Path, snakemake.input.tables)),
        figures=list(map(Path, snakemake.input.figures)),
        sources=Sources(snakemake.input.records),
        config=snakemake.params.config,
        findings=Path(snakemake.input.findings),
    )
