"""The folder of a study."""

import json
from collections.abc import Iterable
from pathlib import Path

from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import log
from vbvarsel.study.outputs.archive import ARCHIVE, Origin, figures_written, save_archive
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.folder import check_destination, staged
from vbvarsel.study.outputs.summary import summarise
from vbvarsel.study.outputs.tables import TABLES, tables_of
from vbvarsel.tsv import as_tsv

OUTPUTS = (*TABLES, "summary.json", "model.npz", ARCHIVE, "report.html")


def check_folder(
    folder: Path, sources: Iterable[StrPath], figures: Iterable[str] = (), *, overwrite: bool
) -> list[str]:
    """The names of the files that a study may replace there."""
    names = list(dict.fromkeys([*OUTPUTS, *figures, *figures_written(folder)]))
    check_destination(folder, names, [Path(source) for source in sources], overwrite=overwrite)
    check_destination(folder / "figures", (), (), overwrite=overwrite)
    return names


def write_folder(origin: Origin, findings: Findings, folder: Path, *, overwrite: bool) -> None:
    from vbvarsel.study.outputs import report  # imports matplotlib

    sources = [*origin.study.sources, *findings.options.paths()]
    check_folder(folder, sources, overwrite=overwrite)
    texts = {name: as_tsv(table) for name, table in tables_of(findings).items()}
    texts["summary.json"] = json.dumps(summarise(findings), indent=2) + "\n"
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files |= report.report_files(findings)
    figures = [name for name in files if name.startswith("figures/")]
    names = check_folder(folder, sources, figures, overwrite=overwrite)
    with staged(folder, names) as stage:
        for name, content in files.items():
            (stage / name).parent.mkdir(exist_ok=True)
            (stage / name).write_bytes(content)
        findings.model.save(stage / "model.npz")
        save_archive(origin, findings, figures, stage / ARCHIVE)
        # Another run may have finished here in the meantime.
        check_folder(folder, sources, figures, overwrite=overwrite)
    log.info(f"Wrote {folder / 'report.html'}, with the figures, tables and model beside it.")
