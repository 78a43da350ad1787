"""What else is known about the samples: from the data file, and from --annotations."""

from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.io import InputError, Matrix, find_column, known
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import Journal
from vbvarsel.study.labels import annotations_from_file


def gather_annotations(matrix: Matrix, path: StrPath | None, journal: Journal) -> pd.DataFrame:
    """Text, NA where unknown. Of two columns with one name, that of `path` counts."""
    columns = {name: known(column) for name, column in matrix.annotations.items()}
    if path is not None:
        columns |= dict(annotations_from_file(path, matrix.data.index, journal).items())
    return pd.DataFrame(columns, index=matrix.data.index)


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
    return numbers if numbers.count() == column.count() else column
