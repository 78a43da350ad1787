from pathlib import Path

from adapter import job

from vbbench.figures.drawing import write_figure
from vbbench.results import RunResults

with job() as snakemake:
    png, spec = Path(snakemake.output.png), snakemake.params.job
    results = RunResults(png.parents[1], spec["outline"], snakemake.input.get("records", ()))
    write_figure(png.stem, spec["module"], results, png)
