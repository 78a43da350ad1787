"""study.npz: what a study needs beside its model to draw itself again. See docs/outputs.md."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from vbvarsel.analysis.stability import Stability
from vbvarsel.auto import Candidate
from vbvarsel.auto.replay import SearchRecord
from vbvarsel.io import InputError, Matrix
from vbvarsel.study.fit.fitting import switched_stability
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.fit.model_file import header_array, opened, pack, unpack
from vbvarsel.study.inputs.context import Context
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.preprocessing import Preprocessing
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs.findings import Findings

ARCHIVE, FORMAT_VERSION = "study.npz", 2


@dataclass(frozen=True)
class Origin:
    """What the fit left, from which every number of clusters starts."""

    study: PreparedStudy
    context: Context
    search: SearchRecord | None
    stability: Stability | None


@dataclass(frozen=True)
class _Content:
    origin: Origin
    options: dict[str, Any]
    is_switched: bool  # to another number of clusters than the refits were compared with
    path: dict[int, Candidate]
    colours: list[Any]  # pairs, since JSON would turn a cluster's number into text
    bars: tuple[str, ...]
    warnings: list[str]  # of the fit, and of a switch
    order: tuple[int, ...] = ()
    heatmap_variables: tuple[str, ...] = ()


def save_archive(origin: Origin, findings: Findings, figures: list[str], path: Path) -> None:
    """`figures` are the files written beside it, which release 1.2.0 looks for here."""
    study, arrays = origin.study, dict[str, Any]()
    layers = [replace(layer, matrix=_no_values(layer.matrix), options={}) for layer in study.layers]
    # The model holds the preprocessing.
    study = replace(
        study, matrix=_no_values(study.matrix), layers=layers, preprocessing=Preprocessing([])
    )
    content = _Content(
        replace(origin, study=study, stability=origin.stability and _compact(origin.stability)),
        findings.options.changed(),
        findings.stability is not origin.stability,
        dict(findings.algorithm.path),
        list(findings.colours.items()),
        findings.bars,
        findings.study.journal.warnings,
        findings.order,
        findings.heatmap_variables,
    )
    header = {"figures": figures, "content": pack(content, "content", arrays)}
    with path.open("wb") as file:  # measurements hardly compress
        np.savez(file, header=header_array("study", FORMAT_VERSION, header), **arrays)


def load_archive(path: Path, model: StudyModel) -> tuple[Origin, Findings]:
    with opened(path, "study", FORMAT_VERSION) as (header, arrays):
        content: _Content = unpack(_Content, header["content"], "content", arrays)
        origin, stability, fit = content.origin, content.origin.stability, model.estimator
        study = replace(origin.study, preprocessing=model.preprocessing)
        own = content.path.get(fit.n_clusters_)
        if (
            list(study.data.columns) != model.preprocessing.variables
            or len(study.data) != len(fit.labels_)
            or (own is not None and not np.array_equal(own.labels, fit.labels_))
        ):
            raise InputError(f"{path} and the model.npz beside it are from different fits.")
        if content.path:
            fit.__dict__["path_"] = content.path
        if content.is_switched:
            stability = switched_stability(stability, model.algorithm)
        told = study.with_own_journal()
        told.journal.warnings[:] = content.warnings
        findings = Findings(
            told,
            StudyOptions(**content.options),
            model,
            stability,
            origin.context,
            model.names,
            dict(content.colours),
            content.bars,
            content.order,
            content.heatmap_variables,
        )
        return replace(origin, study=study), findings


def _compact(refits: Stability) -> Stability:
    paths = ({K: labels.astype(np.int16) for K, labels in path.items()} for path in refits.paths)
    return replace(refits, paths=cast("Any", tuple(paths)))


def _no_values(matrix: Matrix) -> Matrix:
    """Only the names of its variables, and how it was read."""
    return replace(matrix, data=matrix.data.iloc[:0], annotations=matrix.annotations.iloc[:0])
