"""The steps from a path to a matrix."""

import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from vbvarsel.io.binary import as_text, frame_to_matrix, read_h5ad, read_parquet
from vbvarsel.io.columns import to_matrix
from vbvarsel.io.decode import decode
from vbvarsel.io.errors import InputError, InputWarning, quoted
from vbvarsel.io.grid import Grid, split_text
from vbvarsel.io.header import find_table
from vbvarsel.io.layouts import recognise
from vbvarsel.io.matrix import Matrix
from vbvarsel.io.names import kept_apart
from vbvarsel.io.request import Request
from vbvarsel.io.unpack import unpack
from vbvarsel.io.workbook import read_workbook

StrPath = str | os.PathLike[str]


def read_matrix(
    path: StrPath,
    samples_in: str | None = None,
    *,
    set_aside: Iterable[str] = (),
    part: str | None = None,
    quantity: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Matrix:
    """Read a table of measurements. `.data` is samples x variables, `.annotations` the rest.

    Parameters
    ----------
    path
        Delimited text, xlsx, Parquet or h5ad, compressed or not. The content decides which.
    samples_in : "rows", "columns" or None
        None goes by the format or by clear evidence in the names, and otherwise takes rows.
    set_aside
        Names of columns or rows that are annotations although they hold numbers.
    part
        The sheet of a workbook, file of a zip archive or layer of an h5ad file.
    quantity
        The quantity to read from a TCGA table that has several for each sample.
    decimal : ".", "," or None
    encoding
        Both are needed only where the file does not settle them.

    Raises `InputError`, a `ValueError`, for a file that cannot be read with confidence, and
    issues an `InputWarning` for each entry of `.warnings`.
    """
    if samples_in not in (None, "rows", "columns"):
        raise InputError(f"samples_in must be 'rows' or 'columns', not {samples_in!r}.")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}.")
    names = (set_aside,) if isinstance(set_aside, str) else tuple(set_aside)
    request = Request(os.fspath(path), samples_in, names, part, quantity, decimal, encoding)
    content = _load(Path(path), request)
    if isinstance(content, Grid):
        content = to_matrix(recognise(content, request), request)
    elif isinstance(content, pd.DataFrame):
        content = frame_to_matrix(content, request)
    # The step that uses one of these options clears it.
    for option, unused in (("part", request.part), ("quantity", request.quantity)):
        if unused is not None:
            raise request.error(f"the file has no {option} {quoted(unused)} to choose.")
    for warning in content.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return content


def read_text_table(path: StrPath) -> pd.DataFrame:
    """Every cell of a table such as a file of labels, as text, under the names in its first row."""
    request = Request(os.fspath(path))
    content = _load(Path(path), request)
    if isinstance(content, Matrix):
        content = content.annotations.reset_index(allow_duplicates=True)
    if isinstance(content, pd.DataFrame):
        columns = [as_text(column) for _, column in content.items()]
        return pd.DataFrame(dict(zip(kept_apart(list(content.columns)), columns, strict=True)))
    table = find_table(content, request, numeric=False)
    rows = [row.cells() for row in table.grid.rows]
    return pd.DataFrame(rows, columns=kept_apart(table.headings), dtype=object)


def text_tables(path: StrPath, samples: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table of a file about the samples, with the name of its sheet."""
    yield "", read_text_table(path)


def _load(path: Path, request: Request) -> Grid | pd.DataFrame | Matrix:
    try:
        kind, stream = unpack(path, request)
        with stream:
            if kind == "xlsx":
                return read_workbook(stream, request)
            if kind == "parquet":
                return read_parquet(stream, request)
            if kind == "h5ad":
                return read_h5ad(stream, request)
            text = decode(stream.read(), request)
    except FileNotFoundError:
        raise request.error("there is no such file.") from None
    except IsADirectoryError:
        raise request.error("this is a folder, not a file.") from None
    except OSError as error:
        raise request.error(f"the file cannot be read ({error.strerror}).") from None
    return split_text(text, request)
