from importlib import import_module
from pathlib import Path

from adapter import job

from vbbench.results import RunResults
from vbbench.tables.render import write_table

with job() as snakemake:
    tsv, params = Path(snakemake.output.tsv), snakemake.params
    results = RunResults(tsv.parents[1], params.experiments, snakemake.input.get("records", ()))
    write_table(import_module(f"vbbench.{params.module}").make(tsv.stem, results), tsv)
