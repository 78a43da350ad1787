"""The folder of a study."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from vbvarsel._helpers.text import as_tsv
from vbvarsel.io import InputError
from vbvarsel.io.errors import listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import log
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs.archive import ARCHIVE, Origin, save_archive
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.folder import (
    RECORD,
    check_destination,
    locked,
    own_files,
    settled,
    staged,
    write_record,
    written_files,
)
from vbvarsel.study.outputs.tables import ALWAYS, TABLES, summarise, tables_of

EVERY_STUDY = (*ALWAYS, "summary.json", "model.npz", ARCHIVE, "report.html", RECORD)


def tables_asked_for(options: StudyOptions) -> list[str]:
    """Those whose names a user's own sheets often have, so that a clash shows before the fit."""
    asked = {
        "survival.tsv": options.survival,
        "covariates.tsv": options.adjust_for,
        "mutations.tsv": options.mutations,
        "pathways.tsv": options.gene_sets,
    }
    return [name for name, option in asked.items() if option]


def check_folder(
    folder: Path,
    sources: Iterable[StrPath],
    names: Iterable[str] = (),
    *,
    overwrite: bool,
    always: Iterable[str] = EVERY_STUDY,
) -> list[str]:
    """Refuse unless a study and these further files can go there. Gives the files to replace."""
    needed, inputs = [*always, *names], [Path(source) for source in sources]
    check_destination(folder, (), (), overwrite=True)
    check_destination(folder / "figures", (), (), overwrite=True)
    with settled(folder):
        earlier = own_files(folder)
        check_destination(folder, [*needed, *earlier], inputs, overwrite=True)
        if taken := [n for n in dict.fromkeys(needed) if n not in earlier and _is_there(folder, n)]:
            raise InputError(
                f"The results would replace {listed(taken)} in {folder}, which vbvarsel did not "
                "write, or which has been changed since. Such files are never replaced, even with "
                "--overwrite: move or rename them, or choose another -o."
            )
        check_destination(folder, earlier, (), overwrite=overwrite)
    return earlier


def write_folder(origin: Origin, findings: Findings, folder: Path, *, overwrite: bool) -> None:
    from vbvarsel.study.outputs import report  # imports matplotlib

    sources = [*origin.study.sources, *findings.options.paths()]
    texts = {name: as_tsv(table) for name, table in tables_of(findings).items()}
    check_folder(folder, sources, texts, overwrite=overwrite)
    texts["summary.json"] = json.dumps(summarise(findings), indent=2) + "\n"
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files |= report.report_files(findings)
    figures = [name for name in files if name.startswith("figures/")]

    def save_arrays(stage: Path) -> None:
        findings.model.save(stage / "model.npz")
        save_archive(origin, findings, figures, stage / ARCHIVE)

    others = write_files(folder, files, sources, overwrite=overwrite, also=save_arrays)
    log.info(f"Wrote {folder / 'report.html'}, with the figures, tables and model beside it.")
    if kept := sorted(name for name in others if _is_there(folder, name)):
        log.warning(
            f"Not part of these results: {listed(kept)} in {folder}. vbvarsel leaves alone what "
            "it did not write, and what has been changed since."
        )


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    sources: Iterable[StrPath],
    *,
    overwrite: bool,
    also: Callable[[Path], None] | None = None,
) -> set[str]:
    """Write all or none, with a study's arrays if `also` adds them. Gives the names left alone."""
    with locked(folder):  # another run may have finished here in the meantime
        always = EVERY_STUDY if also else (RECORD,)
        earlier = check_folder(folder, sources, files, overwrite=overwrite, always=always)
        others = {*TABLES, *written_files(folder)} - {*earlier, *files}
        with staged(folder, earlier) as stage:
            for name, content in files.items():
                (stage / name).parent.mkdir(exist_ok=True)
                (stage / name).write_bytes(content)
            if also:
                also(stage)
            write_record(stage)
    return others


def _is_there(folder: Path, name: str) -> bool:
    return os.path.lexists(folder / name)
