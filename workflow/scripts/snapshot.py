from pathlib import Path

from adapter import job

from vbbench.datasets.sources import Sources
from vbbench.report.snapshot import write_snapshot

with job() as snakemake:
    write_snapshot(
        Path(snakemake.output.folder),
        claims=Path(snakemake.input.claims),
        conclusions=Path(snakemake.input.conclusions),
        files=[Path(f) for key in ("tables", "figures", "cohorts") for f in snakemake.input[key]],
        sources=Sources(snakemake.input.records),
    )
