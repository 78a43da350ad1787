"""Data frames, arrays and AnnData, from memory or from Parquet and h5ad files."""

import os
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
import pandas as pd

from vbvarsel.io.cells import precision_for
from vbvarsel.io.errors import InputError, listed, quoted
from vbvarsel.io.matrix import Axis, Columns, NumericBlock
from vbvarsel.io.request import Request, check_shape
from vbvarsel.io.sheet import Frame, Sheet, as_text

FRAME = "data frame"


class InMemory(str):
    """A table in memory, as a string for messages, so that it can be passed in place of a path."""

    content: Any


def as_source(given: Any, name: str) -> Any:
    """A path unchanged, and anything else wrapped as `InMemory` with this name."""
    if isinstance(given, str | os.PathLike):
        return given
    source = InMemory(name)
    source.content = given
    return source


def read_in_memory(content: Any, request: Request) -> Sheet | NumericBlock:
    """Samples are in rows, and their ids are the index."""
    if _is_anndata(content):
        return _read_anndata(content, request)
    frame = _as_frame(content, request)
    first = frame.iloc[:, 0]
    # Without `index_col`, `pd.read_csv` leaves the ids in the first column.
    has_id_column = _is_numbered(frame) and first.dtype.kind == "O" and first.is_unique
    sheet = Frame.sheet(frame if has_id_column else _with_index(frame), FRAME)
    sheet.samples_in, sheet.id_column = "rows", 0
    return sheet


def sheet_in_memory(content: Any, samples: Sequence[str], request: Request) -> Sheet:
    """A table about the samples. Its row numbers are ids only if those of the samples are too."""
    frame = _as_frame(content.obs if _is_anndata(content) else content, request)
    if not _is_numbered(frame):
        frame = _with_index(frame)
    elif set(samples) == set(as_text(frame.index)):  # last, so that a column of ids wins a tie
        frame = frame.assign(**{"row number": frame.index})
    return Frame.sheet(frame, FRAME)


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


def _is_numbered(frame: pd.DataFrame) -> bool:
    return frame.index.name is None and frame.index.dtype.kind in "iu"


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    ids = pd.DataFrame({frame.index.name or "sample": frame.index.to_flat_index()}, frame.index)
    return pd.concat([ids, frame], axis=1)


def _is_anndata(content: Any) -> bool:
    return hasattr(content, "obs_names") and not isinstance(content, pd.DataFrame)


def _read_anndata(adata: Any, request: Request) -> NumericBlock:
    parts: Mapping[str, Any] = {"X": adata.X, **adata.layers}
    parts = {name: part for name, part in parts.items() if part is not None and name is not None}
    layer = _choose_layer(parts, "part", request)
    matrix = parts[layer][:] if adata.isbacked else parts[layer]
    matrix = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    # A copy, so that the study does not change with the object.
    values = np.array(matrix, dtype=precision_for([matrix.dtype], matrix.size))
    rows, columns = _axis(adata.obs, "row"), _axis(adata.var, "column")
    return NumericBlock(values, rows, columns, "AnnData", "rows")


def read_h5ad(stream: IO[bytes], request: Request) -> NumericBlock:
    try:
        import h5py
        from anndata.io import read_elem
    except ImportError:
        raise _missing_library(request, "anndata", "h5ad") from None
    with library_errors(request, "h5ad"), h5py.File(stream, "r") as file:
        if "obs" not in file or "var" not in file:
            raise request.error("this HDF5 file is not h5ad: it has no obs and var.")
        layers = {name: f"layers/{name}" for name in file.get("layers", ())}
        places = {"X": "X", **layers, "raw": "raw/X"}
        places = {name: place for name, place in places.items() if place in file}
        layer = _choose_layer(places, "--part", request)
        request.note_part(layer, [name for name in places if name != layer])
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
        rows = _axis(read_elem(file["obs"]), "row")
        columns = _axis(read_elem(file["raw/var" if layer == "raw" else "var"]), "column")
    if values.shape != (len(rows.names), len(columns.names)):
        raise request.error("the file is damaged: the number of names does not match its matrix.")
    return NumericBlock(values, rows, columns, "h5ad", "rows")


def _choose_layer(layers: Collection[str], option: str, request: Request) -> str:
    layer, request.part = request.part or "X", None
    if layer not in layers:
        raise request.error(f"there is no layer {quoted(layer)}; {option} takes {listed(layers)}.")
    return layer


def _axis(stored: Any, kind: str) -> Axis:
    frame = pd.DataFrame(stored)
    if not isinstance(stored, pd.DataFrame):  # before anndata 0.7: records, the names first
        frame = frame.set_index(frame.columns[0])
    annotations: Columns = [(str(name), as_text(frame[name])) for name in frame]
    return Axis.numbered(kind, as_text(frame.index), annotations)


def read_parquet(stream: IO[bytes], request: Request) -> Sheet:
    """Every column under a text heading, a stored index first."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise _missing_library(request, "pyarrow", "parquet") from None
    with library_errors(request, "Parquet"):
        file = pyarrow.parquet.ParquetFile(stream, pre_buffer=False)
        kinds = [column.physical_type for column in file.schema]
        is_single = 2 * kinds.count("FLOAT") > len(kinds) and "DOUBLE" not in kinds
        check_shape(request, file.metadata.num_rows, len(kinds), is_single=is_single)
        # Column by column, each freed once it is converted, so that there is one copy.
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


@contextmanager
def library_errors(request: Request, format: str, advice: str = "") -> Iterator[None]:
    """Silence the warnings of a library that reads a file, and turn its errors into ours."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about old encodings, styles and repeated names
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries raise many kinds for a damaged file
        detail = " ".join(str(error).split())[:200]
        problem = f"the file is cut off, damaged or not {format} ({detail}). {advice}"
        raise request.error(problem.rstrip()) from None


def _missing_library(request: Request, library: str, extra: str) -> InputError:
    return request.error(
        f"reading this format needs {library}. Install it with `pip install {library}`, "
        f'or with `pip install ".[{extra}]"` in a clone of the project.'
    )
