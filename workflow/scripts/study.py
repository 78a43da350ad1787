from pathlib import Path

from adapter import job

from vbvarsel.study import StudyOptions, run_study

with job() as snakemake:
    files = dict(snakemake.input.items())
    data = files.pop("file")
    if isinstance(names := snakemake.params.file, dict):
        data = dict(zip(names, data, strict=True))
    options = StudyOptions(**snakemake.params.options | files | {"jobs": snakemake.threads})
    run_study(data, Path(snakemake.output.folder), options, overwrite=True)
