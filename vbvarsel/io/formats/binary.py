"""Parquet and h5ad, whose libraries are optional."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
import pandas as pd

from vbvarsel.io.errors import InputError, listed, missing_library, quoted
from vbvarsel.io.limits import check_shape
from vbvarsel.io.matrix import Axis, NumericBlock
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Frame, Sheet, as_text
from vbvarsel.io.values import precision_for


@contextmanager
def library_errors(request: Request, format: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about old encodings and repeated names
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries raise many kinds for a damaged file
        detail = " ".join(str(error).split())[:200]
        raise request.error(f"the file is cut off, damaged or not {format} ({detail}).") from None


def read_parquet(stream: IO[bytes], request: Request) -> Sheet:
    """Every column under a text heading, a stored index first."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise missing_library(request.source, "pyarrow", "parquet") from None
    with library_errors(request, "Parquet"):
        file = pyarrow.parquet.ParquetFile(stream, pre_buffer=False)
        kinds = [column.physical_type for column in file.schema]
        is_single = 2 * kinds.count("FLOAT") > len(kinds) and "DOUBLE" not in kinds
        check_shape(request, file.metadata.num_rows, len(kinds), is_single=is_single)
        # Column by column, each given up once it is converted, so that there is one copy.
        frame: pd.DataFrame = file.read().to_pandas(
            split_blocks=file.metadata.num_rows > len(kinds), self_destruct=True
        )
        if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
            names = [name or "" for name in frame.index.names]
            frame.reset_index(names=names, allow_duplicates=True, inplace=True)
        release_arrow_memory()
    if frame.empty:
        raise request.error("the table is empty.")
    return Frame.sheet(frame, "Parquet")


def release_arrow_memory() -> None:
    """Arrow keeps what it has freed, which after a large table is as much as the matrix."""
    import pyarrow

    pyarrow.default_memory_pool().release_unused()


def read_h5ad(stream: IO[bytes], request: Request) -> NumericBlock:
    try:
        import h5py
        from anndata.io import read_elem
    except ImportError:
        raise missing_library(request.source, "anndata", "h5ad") from None
    with library_errors(request, "h5ad"), h5py.File(stream, "r") as file:
        if "obs" not in file or "var" not in file:
            raise request.error("this HDF5 file is not h5ad: it has no obs and var.")
        places = {
            "X": "X",
            **{name: f"layers/{name}" for name in file.get("layers", ())},
            "raw": "raw/X",
        }
        places = {name: place for name, place in places.items() if place in file}
        layer, request.part = request.part or "X", None
        if layer not in places:
            raise request.error(
                f"there is no layer {quoted(layer)}; --part takes {listed(places)}."
            )
        if others := [name for name in places if name != layer]:
            request.notes.append(
                f"Read {layer}, and not {listed(others)} (--part chooses another)."
            )
        stored = file[places[layer]]
        shape = getattr(stored, "shape", None) or stored.attrs.get(
            "shape", stored.attrs.get("h5sparse_shape")
        )
        check_shape(request, *map(int, shape))
        matrix = read_elem(stored)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # toarray trusts the indices
            matrix = matrix.toarray()
        values = np.asarray(matrix, dtype=precision_for([matrix.dtype], matrix.size))
        rows = axis_of(read_elem(file["obs"]), "row")
        columns = axis_of(read_elem(file["raw/var" if layer == "raw" else "var"]), "column")
    if values.shape != (len(rows.names), len(columns.names)):
        raise request.error("the file is damaged: its matrix and its names differ in size.")
    return NumericBlock(values, rows, columns, "h5ad", "rows")


def axis_of(stored: Any, kind: str) -> Axis:
    frame = pd.DataFrame(stored)
    if not isinstance(stored, pd.DataFrame):  # before anndata 0.7: records, the names first
        frame = frame.set_index(frame.columns[0])
    annotations: list[tuple[str, Sequence[str]]] = [
        (str(name), as_text(frame[name])) for name in frame
    ]
    return Axis(as_text(frame.index), lambda i: f"{kind} {i + 1}", annotations)
