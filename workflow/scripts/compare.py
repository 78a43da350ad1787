from pathlib import Path

from adapter import job

from vbbench.comparison.report import write_comparison
from vbbench.results import RunResults

with job() as snakemake:
    page, params = Path(snakemake.output.page), snakemake.params
    results = RunResults(page.parent, params.job["outline"], snakemake.input.records)
    write_comparison(page, results, params.job, params.command)
