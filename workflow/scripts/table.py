from importlib import import_module
from pathlib import Path

from adapter import job

from vbbench.results import RunResults
from vbbench.tables.render import write_table

with job() as snakemake:
    tsv, spec = Path(snakemake.output.tsv), snakemake.params.job
    results = RunResults(tsv.parents[1], spec["outline"], snakemake.input.get("records", ()))
    write_table(import_module(f"vbbench.{spec['module']}").make(tsv.stem, results), tsv)
