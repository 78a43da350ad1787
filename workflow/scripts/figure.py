from pathlib import Path

from adapter import job

from vbbench.figures.drawing import write_figure
from vbbench.results import RunResults

with job() as snakemake:
    png, spec = Path(snakemake.output.png), snakemake.params.job
    write_figure(png.stem, spec["module"], RunResults(png.parents[1], spec["outline"]), png)
