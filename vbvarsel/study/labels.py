"""Known labels, matched to the samples by id. They score a fit and never enter it."""

import re
from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.cells import MISSING
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.names import is_id_heading, key
from vbvarsel.io.reader import StrPath, read_text_table
from vbvarsel.study.journal import Journal

# "None" and "-" can be real classes, as in a column of treatments or of receptor status.
UNKNOWN = MISSING - {"none", "-"} | {"[not evaluated]", "[unknown]"}
BARCODE = re.compile(r"TCGA\.\w\w\.\w{4}(\.\d\d.*)?")
PATIENT, SAMPLE, VIAL = 12, 15, 16  # lengths of a TCGA barcode


def labels_from_column(matrix: Matrix, column: str, source: str) -> "pd.Series[str]":
    if column not in matrix.annotations:
        offered = listed(matrix.annotations.columns, 20) or "none"
        raise InputError(
            f"{source}: there is no column {quoted(column)}. Annotations of the samples: {offered}."
        )
    labels = _known(matrix.annotations[column])
    if labels.isna().all():
        raise InputError(f"{source}: the column {quoted(column)} holds no labels.")
    return labels


def labels_from_file(
    path: StrPath, column: str | None, samples: "pd.Index[str]", journal: Journal
) -> "pd.Series[str]":
    table = read_text_table(path)
    matches = {name: _count_matches(samples, table[name]) for name in table.columns}
    id_column = max(matches, key=lambda name: matches[name])
    if not matches[id_column]:
        raise InputError(
            f"{path}: no column holds the ids of the samples ({listed(samples, 2)}). "
            f"The first has {listed(table.iloc[:, 0], 2)}."
        )
    has_header = not _count_matches(samples, [id_column])
    others = [name for name in table.columns if name != id_column and table[name].any()]
    if column is None:
        choices = [name for name in others if not (has_header and is_id_heading(name))]
        choices = [n for n in choices if key(n) in ("label", "labels")] or choices
        if len(choices) != 1:
            raise InputError(
                f"{path}: say with --label-column which column holds the labels. "
                f"Beside the ids there is {listed(others, 20) or 'none'}."
            )
        column = choices[0]
    elif column not in others:
        raise InputError(
            f"{path}: no column {quoted(column)} has labels, only {listed(others, 20)}."
        )
    if not has_header:
        table.loc[len(table)] = list(table.columns)

    known = _known(table[column]).dropna()
    index = _Index(zip(table[id_column][known.index], known, strict=True))
    found = {sample: index.find(sample) for sample in samples}
    if torn := [sample for sample, labels in found.items() if len(labels) > 1]:
        journal.warn(
            f"{counted(len(torn), 'sample')} with conflicting labels got none: {listed(torn)}."
        )
    single = [next(iter(labels)) if len(labels) == 1 else None for labels in found.values()]
    if not any(single):
        raise InputError(f"{path}: the column {quoted(column)} labels none of the samples.")
    return pd.Series(single, index=samples, dtype="string", name=column if has_header else "label")


def _known(cells: "pd.Series[str]") -> "pd.Series[str]":
    return cells.astype("string").mask(cells.str.lower().isin(UNKNOWN))


def _count_matches(samples: Iterable[str], ids: Iterable[str]) -> int:
    index = _Index((name, name) for name in ids)
    return sum(bool(index.find(sample)) for sample in samples)


def _loose(name: str) -> str:
    """An id in the form that survives R, which turns 1-a into X1.a."""
    name = re.sub(r"^X(?=\d)", "", re.sub(r"[-_ ]", ".", name))
    return name.upper() if BARCODE.fullmatch(name.upper()) else name


class _Index:
    """Finds the labels of an id: exactly, else loosely, else by the start of a TCGA barcode."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._labels: dict[tuple[str, str], set[str]] = defaultdict(set)
        for name, label in pairs:
            loose = _loose(name)
            keys = [("exact", name), ("loose", loose)]
            if BARCODE.fullmatch(loose):
                keys += [("start", loose[:length]) for length in (PATIENT, SAMPLE, VIAL)]
            for entry in keys:
                self._labels[entry].add(label)

    def find(self, name: str) -> set[str]:
        loose = _loose(name)
        keys = [("exact", name), ("loose", loose)]
        if BARCODE.fullmatch(loose):
            # A patient's label covers all their samples, but one sample's never covers another.
            keys += [("start", loose[:VIAL]), ("start", loose[:SAMPLE]), ("loose", loose[:PATIENT])]
        return next((self._labels[entry] for entry in keys if entry in self._labels), set())
