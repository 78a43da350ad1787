"""A study from start to end."""

import json
from pathlib import Path
from typing import Any

from vbvarsel.io.errors import counted
from vbvarsel.io.reader import StrPath
from vbvarsel.study.context import read_context
from vbvarsel.study.findings import Findings
from vbvarsel.study.fitting import fit_study
from vbvarsel.study.folder import check_destination, staged
from vbvarsel.study.inputs import prepare_study
from vbvarsel.study.journal import log
from vbvarsel.study.layers.files import Files, layer_files
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.summary import summarise
from vbvarsel.study.tables import TABLES, tables_of
from vbvarsel.study.wording import describe_replication, explanation, headline, p_equals
from vbvarsel.tsv import as_tsv

OUTPUTS = (*TABLES, "summary.json", "model.npz", "report.html")


def run_study(
    path: Files,
    out_dir: StrPath,
    options: StudyOptions | None = None,
    *,
    overwrite: bool = False,
    progress: bool = True,
) -> dict[str, Any]:
    """Do what `vbvarsel fit` does, and return the content of summary.json.

    `path` is a file, or for layers a list of files or a mapping from names to files.
    Messages go to the logger "vbvarsel". Unusable input raises `vbvarsel.io.InputError`.
    """
    options, folder = options or StudyOptions(), Path(out_dir)
    paths = [file.path for file in layer_files(path)]
    inputs = [Path(source) for source in (*paths, *options.paths())]
    check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    study = prepare_study(path, options)
    context = read_context(study, options)
    n, p = study.data.shape
    log.info(f"Fitting {counted(n, 'sample')} and {counted(p, 'variable')}.")
    findings = Findings(study, options, *fit_study(study, options, progress=progress), context)
    log.info(f"{headline(findings)}. {explanation(findings)}")
    if findings.ari is not None:
        log.info(f"Agreement with the known labels: ARI {findings.ari:.2f}.")
    if (survival := findings.follow_up.survival) is not None:
        log.info(f"Survival by cluster: log-rank {p_equals(survival.p_value)}.")
    if (next_cohort := findings.follow_up.next_cohort) and next_cohort.replication is not None:
        log.info(describe_replication(next_cohort.replication))

    from vbvarsel.study.report import render_report  # imports matplotlib

    summary = summarise(findings)
    files = {name: as_tsv(table) for name, table in tables_of(findings).items()}
    files["summary.json"] = json.dumps(summary, indent=2) + "\n"
    files["report.html"] = render_report(findings)
    with staged(folder, OUTPUTS) as stage:
        for name, text in files.items():
            (stage / name).write_text(text, encoding="utf-8", errors="replace", newline="")
        findings.model.save(stage / "model.npz")
        # Another run may have finished here in the meantime.
        check_destination(folder, OUTPUTS, inputs, overwrite=overwrite)
    log.info(f"Wrote {folder / 'report.html'}, with the tables and the model beside it.")
    return summary
