from pathlib import Path

from adapter import job

from vbbench.datasets.sources import Sources
from vbbench.report.snapshot import write_snapshot

with job() as snakemake:
    write_snapshot(
        Path(snakemake.output.folder),
        claims=Path(snakemake.input.claims),
        files=[*map(Path, snakemake.input.tables), *map(Path, snakemake.input.figures)],
        sources=Sources(snakemake.input.records),
    )
