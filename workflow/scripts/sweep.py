from pathlib import Path

from adapter import job

from vbbench.report.sweep import write_sweep_report
from vbbench.results import RunResults

with job() as snakemake:
    folder, params = Path(snakemake.output.folder), snakemake.params
    results = RunResults(folder.parents[1], params.experiments, snakemake.input.records)
    write_sweep_report(folder, results, snakemake.wildcards.experiment, params.seed)
