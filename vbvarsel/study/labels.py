"""Known labels and annotations, matched to the samples by id. Labels never enter a fit."""

import pandas as pd

from vbvarsel.io import Annotations, InputError, Matrix, find_column, known, read_annotations
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.annotations import UNKNOWN
from vbvarsel.io.vocabulary import key
from vbvarsel.study.journal import Journal

__all__ = ["UNKNOWN", "annotations_from_file", "labels_from_column", "labels_from_file", "told"]


def labels_from_column(matrix: Matrix, column: str, source: str) -> "pd.Series[str]":
    if (name := find_column(matrix.annotations.columns, column)) is None:
        offered = listed(matrix.annotations.columns, 20) or "none"
        raise InputError(
            f"{source}: there is no column {quoted(column)}. Annotations of the samples: {offered}."
        )
    labels = known(matrix.annotations[name])
    if labels.isna().all():
        raise InputError(f"{source}: the column {quoted(name)} holds no labels.")
    return labels


def labels_from_file(
    path: StrPath, column: str | None, samples: "pd.Index[str]", journal: Journal
) -> "pd.Series[str]":
    """`samples` are those of the file in its order, since a CLS file goes by position."""
    found = read_annotations(path, samples)
    name = _label_column(found, column)
    journal.extend((), found.warnings)
    if torn := found.conflicts.get(name):
        journal.warn(
            f"{counted(len(torn), 'sample')} with conflicting labels got none: {listed(torn)}."
        )
    if found.table[name].isna().all():
        raise InputError(f"{path}: the column {quoted(name)} labels none of the samples.")
    return found.table[name].rename("label" if found.id_column is None else name)


def annotations_from_file(
    path: StrPath, samples: "pd.Index[str]", journal: Journal
) -> pd.DataFrame:
    """A row for each sample and every column but the ids: text, NA where it is not known."""
    return told(read_annotations(path, samples), journal)


def told(found: Annotations, journal: Journal) -> pd.DataFrame:
    """Its table, once the journal has heard how it was matched."""
    journal.extend(found.notes, found.warnings)
    if torn := {name: ids for name, ids in found.conflicts.items() if not is_id_heading(name)}:
        ids = dict.fromkeys(sample for some in torn.values() for sample in some)
        journal.warn(
            f"{counted(len(ids), 'sample')} with rows that disagree ({listed(ids, 3)}) got no "
            f"value where they do: {listed(torn)}."
        )
    return found.table


def _label_column(found: Annotations, wanted: str | None) -> str:
    names = list(found.table.columns)
    if wanted is not None:
        if (name := find_column(names, wanted)) is None:
            raise InputError(
                f"{found.source}: no column {quoted(wanted)} has labels, only {listed(names, 20)}."
            )
        return name
    choices = [name for name in names if not is_id_heading(name)]
    choices = [name for name in choices if key(name) in ("label", "labels")] or choices
    if len(choices) != 1:
        raise InputError(
            f"{found.source}: say with --label-column which column holds the labels. "
            f"Beside the ids there is {listed(names, 20) or 'none'}."
        )
    return str(choices[0])
