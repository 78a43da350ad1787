"""Data frames, arrays and AnnData, which are read by the same rules as files."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.formats.binary import axis_of
from vbvarsel.io.matrix import NumericBlock
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Frame, Sheet, as_text
from vbvarsel.io.values import precision_for

FRAME = "data frame"


class InMemory(str):
    """A name that carries its table, and so can go wherever a file's name goes."""

    content: Any


def as_source(given: Any, name: str) -> Any:
    """A path as it is, and anything else under this name."""
    if isinstance(given, str | os.PathLike):
        return given
    source = InMemory(name)
    source.content = given
    return source


def read_in_memory(content: Any, request: Request) -> Sheet | NumericBlock:
    """Samples are in rows, and their ids are the index."""
    if is_anndata(content):
        return _read_anndata(content, request)
    frame = _as_frame(content, request)
    first = frame.iloc[:, 0]
    # As `pd.read_csv` leaves a table, unless it is told where the ids are.
    has_id_column = _is_numbered(frame) and first.dtype.kind == "O" and first.is_unique
    sheet = Frame.sheet(frame if has_id_column else _with_index(frame), FRAME)
    sheet.samples_in, sheet.id_column = "rows", 0
    return sheet


def sheet_in_memory(content: Any, samples: Sequence[str], request: Request) -> Sheet:
    """A table about the samples. Its row numbers are ids only if those of the samples are too."""
    frame = _as_frame(content.obs if is_anndata(content) else content, request)
    if not _is_numbered(frame):
        frame = _with_index(frame)
    elif set(samples) == set(as_text(frame.index)):  # last, so that a column of ids wins a tie
        frame = frame.assign(**{"row number": frame.index})
    return Frame.sheet(frame, FRAME)


def is_anndata(content: Any) -> bool:
    return hasattr(content, "obs_names") and not isinstance(content, pd.DataFrame)


def _is_numbered(frame: pd.DataFrame) -> bool:
    return frame.index.name is None and frame.index.dtype.kind in "iu"


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    ids = pd.DataFrame({frame.index.name or "sample": frame.index.to_flat_index()}, frame.index)
    return pd.concat([ids, frame], axis=1)


def _as_frame(content: Any, request: Request) -> pd.DataFrame:
    if isinstance(content, pd.Series):
        content = content.to_frame("label" if content.name is None else content.name)
    elif isinstance(content, np.ndarray) and content.ndim == 2:
        content = pd.DataFrame(content).add_prefix("x")
    if not isinstance(content, pd.DataFrame):
        raise request.error(
            f"this takes a file's name or a data frame, not {quoted(type(content).__name__)}."
        )
    if content.empty:
        raise request.error("the table is empty.")
    return content


def _read_anndata(adata: Any, request: Request) -> NumericBlock:
    parts: Mapping[str, Any] = {"X": adata.X, **adata.layers}
    parts = {name: part for name, part in parts.items() if part is not None and name is not None}
    layer, request.part = request.part or "X", None
    if layer not in parts:
        raise request.error(f"there is no layer {quoted(layer)}; part takes {listed(parts)}.")
    matrix = parts[layer][:] if adata.isbacked else parts[layer]
    matrix = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    # A copy, so that the study does not change with the object.
    values = np.array(matrix, dtype=precision_for([matrix.dtype], matrix.size))
    rows, columns = axis_of(adata.obs, "row"), axis_of(adata.var, "column")
    return NumericBlock(values, rows, columns, "AnnData", "rows")
