"""A study from start to end."""

from pathlib import Path
from typing import Any

from vbvarsel.io.errors import counted
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fitting import fit_study
from vbvarsel.study.folder import check_destination, staged
from vbvarsel.study.journal import log
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs import summarise, text_files
from vbvarsel.study.prepare import prepare_study
from vbvarsel.study.results import Results

OUTPUTS = (
    *("clusters.tsv", "variables.tsv", "markers.tsv", "crosstab.tsv"),
    *("summary.json", "model.npz", "report.html"),
)


def run_study(
    path: StrPath,
    out_dir: StrPath,
    options: StudyOptions | None = None,
    *,
    overwrite: bool = False,
    progress: bool = True,
) -> dict[str, Any]:
    """Do what `vbvarsel fit` does, and return the content of summary.json.

    Messages go to the logger "vbvarsel". Unusable input raises `vbvarsel.io.InputError`.
    """
    options, folder = options or StudyOptions(), Path(out_dir)
    inputs = [Path(source) for source in (path, options.labels) if source is not None]
    check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    study = prepare_study(path, options)
    n, p = study.data.shape
    log.info(f"Fitting {counted(n, 'sample')} and {counted(p, 'variable')}.")
    results = Results(study, options, *fit_study(study, options, progress=progress))
    log.info(f"{results.headline}. {results.explanation}")
    if results.ari is not None:
        log.info(f"Agreement with the known labels: ARI {results.ari:.2f}.")

    from vbvarsel.study.report import render_report  # imports matplotlib

    summary = summarise(results)
    files = {**text_files(results, summary), "report.html": render_report(results)}
    with staged(folder, OUTPUTS) as stage:
        for name, text in files.items():
            (stage / name).write_text(text, encoding="utf-8", errors="replace", newline="")
        results.model.save(stage / "model.npz")
        # Another run may have finished here in the meantime.
        check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    log.info(f"Wrote {folder / 'report.html'}, with the tables and the model beside it.")
    return summary
