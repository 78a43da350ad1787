"""What else is known about the samples, matched to them by id. Labels never enter a fit."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from vbvarsel.io import Annotations, InputError, Matrix, find_column, known, read_annotations
from vbvarsel.io.cells import INFINITY
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.meaning.names import columns_named, is_id_heading
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.annotations import as_numbers, read_sheets
from vbvarsel.io.vocabulary import MAF_EFFECT, MAF_GENE, key
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import each_path

# What R and spreadsheets leave where a calculation had nothing to work on.
FAILED = re.compile(rf"{INFINITY.pattern}|#(DIV/0!|VALUE!|NUM!|REF!|NULL!|NAME\?)", re.I)


def gather_annotations(
    matrix: Matrix,
    path: StrPath | Sequence[StrPath] | None,
    journal: Journal,
    missing: Sequence[str] = (),
) -> pd.DataFrame:
    """Text, NA where unknown. A sheet's column replaces that of the same name in the data file."""
    own = {name: known(column, missing) for name, column in matrix.annotations.items()}
    in_data = pd.DataFrame(own, index=matrix.data.index)
    joined: dict[Any, pd.Series[str]] = {}
    for sheet in read_sheets(each_path(path), in_data, missing, variables_of(matrix)):
        if all(
            columns_named(list(sheet.table.columns), heading[:1])
            for heading in (MAF_GENE, MAF_EFFECT)
        ):
            journal.warn(f"{sheet.source} is a MAF, and is not used. Give it with --mutations.")
            continue
        for name, cells in told(sheet, journal).items():
            earlier = joined.get(name, own.get(name, cells))
            if n := int((typed(earlier).astype("string") != typed(cells).astype("string")).sum()):
                apart = f"{name} ({Path(sheet.source).name})" if name in joined else name
                journal.warn(
                    f"{sheet.source} has another {quoted(name)} than "
                    f"{'an earlier sheet' if name in joined else 'the data file'} for "
                    f"{counted(n, 'sample')}. Its own is the annotation {quoted(apart)}."
                )
                name = apart
            joined[name] = joined.get(name, cells).fillna(cells)
    return pd.DataFrame(own | joined, index=matrix.data.index)


def variables_of(matrix: Matrix) -> set[str]:
    """Their names with and without that of a layer."""
    return {form for name in matrix.data.columns for form in (name, name.partition(":")[2])} - {""}


def column_of(annotations: pd.DataFrame, wanted: str, option: str) -> "pd.Series[str]":
    if (name := find_column(annotations.columns, wanted)) is not None:
        return annotations[name]
    if annotations.columns.empty:
        offer = "Give a table about the samples with --annotations."
    else:
        offer = f"The samples' annotations are {listed(annotations.columns, 40)}."
    raise InputError(f"{option}: there is no column {quoted(wanted)}. {offer}")


def typed(column: "pd.Series[str]") -> "pd.Series[Any]":
    """Numbers, if every known cell is one."""
    numbers = as_numbers(column)
    words = column[numbers.isna()].dropna().unique()
    return numbers if all(FAILED.fullmatch(str(word)) for word in words) else column


def labels_from_column(
    matrix: Matrix, column: str, source: str, missing: Sequence[str] = ()
) -> "pd.Series[str]":
    if (name := find_column(matrix.annotations.columns, column)) is None:
        offered = listed(matrix.annotations.columns, 20) or "none"
        raise InputError(
            f"{source}: there is no column {quoted(column)}. Annotations of the samples: {offered}."
        )
    labels = known(matrix.annotations[name], missing)
    if labels.isna().all():
        raise InputError(f"{source}: the column {quoted(name)} holds no labels.")
    return labels


def labels_from_file(
    path: StrPath,
    column: str | None,
    samples: "pd.Index[str]",
    journal: Journal,
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> "pd.Series[str]":
    """`samples` are those of the file in its order, since a CLS file goes by position."""
    found = read_annotations(path, samples, missing=missing, variables=variables)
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
