from pathlib import Path

from adapter import job

from vbvarsel.study import StudyOptions, run_study

with job() as snakemake:
    file, *labels = snakemake.input
    options = StudyOptions(**snakemake.params.options | {"labels": next(iter(labels), None)})
    run_study(Path(file), Path(snakemake.output.folder), options)
