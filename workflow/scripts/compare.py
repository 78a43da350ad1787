from pathlib import Path

from adapter import job

from vbbench.comparison.report import write_comparison
from vbbench.results import RunResults

with job() as snakemake:
    page, spec = Path(snakemake.output.page), snakemake.params.job
    results = RunResults(page.parent, spec["outline"], snakemake.input.records)
    write_comparison(page, results, spec["own"], spec["against"])
