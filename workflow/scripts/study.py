from pathlib import Path

from adapter import job
from vbvarsel.study import StudyOptions, run_study

with job() as snakemake:
    options = StudyOptions(**snakemake.params.options)
    run_study(Path(snakemake.input[0]), Path(snakemake.output.folder), options)
