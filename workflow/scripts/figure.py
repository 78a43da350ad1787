from pathlib import Path

from adapter import job

from vbbench.figures.drawing import write_figure
from vbbench.results import RunResults

with job() as snakemake:
    png, params = Path(snakemake.output.png), snakemake.params
    results = RunResults(png.parents[1], params.experiments, snakemake.input.get("records", ()))
    write_figure(png.stem, params.module, results, png)
