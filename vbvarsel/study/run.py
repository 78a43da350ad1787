"""A study from start to end."""

from pathlib import Path
from typing import Any

from vbvarsel.io.errors import counted
from vbvarsel.io.reader import StrPath
from vbvarsel.study.findings import Findings
from vbvarsel.study.fitting import fit_study
from vbvarsel.study.folder import check_destination, staged
from vbvarsel.study.inputs import prepare_study
from vbvarsel.study.journal import log
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs import summarise, text_files
from vbvarsel.study.wording import explanation, headline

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
    inputs = [Path(source) for source in (path, *options.files().values())]
    check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    study = prepare_study(path, options)
    n, p = study.data.shape
    log.info(f"Fitting {counted(n, 'sample')} and {counted(p, 'variable')}.")
    findings = Findings(study, options, *fit_study(study, options, progress=progress))
    log.info(f"{headline(findings)}. {explanation(findings)}")
    if findings.ari is not None:
        log.info(f"Agreement with the known labels: ARI {findings.ari:.2f}.")

    from vbvarsel.study.report import render_report  # imports matplotlib

    summary = summarise(findings)
    files = {**text_files(findings, summary), "report.html": render_report(findings)}
    with staged(folder, OUTPUTS) as stage:
        for name, text in files.items():
            (stage / name).write_text(text, encoding="utf-8", errors="replace", newline="")
        findings.model.save(stage / "model.npz")
        # Another run may have finished here in the meantime.
        check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    log.info(f"Wrote {folder / 'report.html'}, with the tables and the model beside it.")
    return summary
