"""What else is known about the samples: from the data file, and from --annotations."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.io import InputError, Matrix, find_column, known
from vbvarsel.io.cells import INFINITY
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.sheets import read_sheets
from vbvarsel.study.journal import Journal
from vbvarsel.study.labels import told
from vbvarsel.study.options.declaration import each_path

# What R and spreadsheets leave where a calculation had nothing to work on.
FAILED = re.compile(rf"{INFINITY.pattern}|#(DIV/0!|VALUE!|NUM!|REF!|NULL!|NAME\?)", re.I)


def gather_annotations(
    matrix: Matrix, path: StrPath | Sequence[StrPath] | None, journal: Journal
) -> pd.DataFrame:
    """Text, NA where unknown. A sheet's column replaces that of the same name in the data file."""
    own = {name: known(column) for name, column in matrix.annotations.items()}
    in_data = pd.DataFrame(own, index=matrix.data.index)
    joined: dict[Any, pd.Series[str]] = {}
    for sheet in read_sheets(each_path(path), in_data):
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


def column_of(annotations: pd.DataFrame, wanted: str, option: str) -> "pd.Series[str]":
    if (name := find_column(annotations.columns, wanted)) is not None:
        return annotations[name]
    if annotations.columns.empty:
        offer = "Give a table about the samples with --annotations."
    else:
        offer = f"The samples' annotations are {listed(annotations.columns, 40)}."
    raise InputError(f"{option}: there is no column {quoted(wanted)}. {offer}")


def as_numbers(column: "pd.Series[str]") -> "pd.Series[float]":
    """NaN for what is no finite number. A comma is a decimal mark unless it groups thousands."""
    text = column.astype("string").str.strip()
    with_comma = text[text.str.contains(",", na=False)]
    grouped = with_comma.str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
    numbers = pd.to_numeric(text.str.replace(",", "" if grouped else "."), errors="coerce")
    return numbers.astype("Float64").astype(float).replace([np.inf, -np.inf], np.nan)


def typed(column: "pd.Series[str]") -> "pd.Series[Any]":
    """Numbers, if every known cell is one."""
    numbers = as_numbers(column)
    words = column[numbers.isna()].dropna().unique()
    return numbers if all(FAILED.fullmatch(str(word)) for word in words) else column
