"""Write a study's folder, and read study.npz back from it. docs/outputs.md describes the files."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from vbvarsel._helpers.text import as_tsv
from vbvarsel.analysis.stability import Stability
from vbvarsel.auto import Candidate
from vbvarsel.auto.replay import SearchRecord
from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.fitting import switched_stability
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.fit.model_file import header_array, opened, pack, unpack
from vbvarsel.study.inputs.context import ComparisonData
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.preprocessing import Preprocessing
from vbvarsel.study.journal import Journal, log
from vbvarsel.study.options import StudyOptions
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

ARCHIVE, FORMAT_VERSION = "study.npz", 2
EVERY_STUDY = (*ALWAYS, "summary.json", "model.npz", ARCHIVE, "report.html", RECORD)


def tables_asked_for(options: StudyOptions) -> list[str]:
    """Tables whose names a user's own files often have, to check for a clash before the fit."""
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
    """Check that a study and these further files can go there. Returns the files to replace."""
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


def write_folder(findings: Findings, folder: Path, *, overwrite: bool) -> None:
    from vbvarsel.study.outputs import report  # imports matplotlib

    sources = [*findings.prepared.sources, *findings.options.paths()]
    texts = {name: as_tsv(table) for name, table in tables_of(findings).items()}
    check_folder(folder, sources, texts, overwrite=overwrite)
    texts["summary.json"] = json.dumps(summarise(findings), indent=2) + "\n"
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files |= report.report_files(findings)
    figures = [name for name in files if name.startswith("figures/")]

    def save_arrays(stage: Path) -> None:
        findings.model.save(stage / "model.npz")
        save_archive(findings, figures, stage / ARCHIVE)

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
    """Write all files or none; `also` may add more. Returns the names that were left alone."""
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


# The names of these two records' fields are the names in study.npz, and cannot change.
@dataclass(frozen=True, kw_only=True)
class _StoredFit:
    study: PreparedStudy
    context: ComparisonData
    search: SearchRecord | None
    stability: Stability | None  # of the first fit


@dataclass(frozen=True, kw_only=True)
class _StoredStudy:
    origin: _StoredFit
    options: dict[str, Any]
    is_switched: bool  # to another number of clusters than the refits were compared with
    path: dict[int, Candidate]
    colours: list[Any]  # pairs, since JSON would turn a cluster's number into text
    bars: tuple[str, ...]
    warnings: list[str]  # of the fit, and of these clusters
    order: tuple[int, ...] = ()
    heatmap_variables: tuple[str, ...] = ()


def save_archive(findings: Findings, figures: list[str], path: Path) -> None:
    """`figures` are the files written beside it, which release 1.2.0 looks for here."""
    prepared, arrays = findings.prepared, dict[str, Any]()
    layers = [replace(one, matrix=_no_values(one.matrix), options={}) for one in prepared.layers]
    # The model holds the preprocessing.
    prepared = replace(
        prepared, matrix=_no_values(prepared.matrix), layers=layers, preprocessing=Preprocessing([])
    )
    stored = _StoredStudy(
        origin=_StoredFit(
            study=prepared,
            context=findings.comparison,
            search=findings.search,
            stability=findings.first_refits and _compact(findings.first_refits),
        ),
        options=findings.options.changed(),
        is_switched=findings.stability is not findings.first_refits,
        path=dict(findings.algorithm.path),
        colours=list(findings.colours.items()),
        bars=findings.bars,
        warnings=findings.journal.warnings,
        order=findings.order,
        heatmap_variables=findings.heatmap_variables,
    )
    header = {"figures": figures, "content": pack(stored, "content", arrays)}
    with path.open("wb") as file:  # measurements hardly compress
        np.savez(file, header=header_array("study", FORMAT_VERSION, header), **arrays)


def load_archive(path: Path, model: StudyModel) -> Findings:
    with opened(path, "study", FORMAT_VERSION) as (header, arrays):
        stored: _StoredStudy = unpack(_StoredStudy, header["content"], "content", arrays)
        refits, fit = stored.origin.stability, model.estimator
        prepared = replace(stored.origin.study, preprocessing=model.preprocessing)
        own = stored.path.get(fit.n_clusters_)
        if (
            list(prepared.data.columns) != model.preprocessing.variables
            or len(prepared.data) != len(fit.labels_)
            or (own is not None and not np.array_equal(own.labels, fit.labels_))
        ):
            raise InputError(f"{path} and the model.npz beside it are from different fits.")
        if stored.path:
            fit.__dict__["path_"] = stored.path
        return Findings(
            prepared=prepared,
            options=StudyOptions(**stored.options),
            model=model,
            stability=switched_stability(refits, model.algorithm) if stored.is_switched else refits,
            journal=Journal([*prepared.journal.notes], stored.warnings),
            comparison=stored.origin.context,
            search=stored.origin.search,
            first_refits=refits,
            names=model.names,
            colours=dict(stored.colours),
            bars=stored.bars,
            order=stored.order,
            heatmap_variables=stored.heatmap_variables,
        )


def _compact(refits: Stability) -> Stability:
    paths = ({K: labels.astype(np.int16) for K, labels in path.items()} for path in refits.paths)
    return replace(refits, paths=cast("Any", tuple(paths)))


def _no_values(matrix: Matrix) -> Matrix:
    """The matrix without its values: only its variables' names, and how it was read."""
    return replace(matrix, data=matrix.data.iloc[:0], annotations=matrix.annotations.iloc[:0])
