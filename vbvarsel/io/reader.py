"""The steps from a path to a matrix."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import pandas as pd

from vbvarsel.io.errors import InputWarning, quoted
from vbvarsel.io.formats.binary import read_h5ad, read_parquet, release_arrow_memory
from vbvarsel.io.formats.decode import decode
from vbvarsel.io.formats.delimited import split_text
from vbvarsel.io.formats.layouts import recognise
from vbvarsel.io.formats.r import read_r
from vbvarsel.io.formats.unpack import unpack
from vbvarsel.io.formats.workbook import read_workbook
from vbvarsel.io.grid import Grid
from vbvarsel.io.matrix import Matrix, NumericBlock
from vbvarsel.io.meaning.assemble import assemble
from vbvarsel.io.meaning.columns import to_block
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet

StrPath = str | os.PathLike[str]
BINARY_READERS: dict[str, Callable[[IO[bytes], Request], Sheet | NumericBlock]] = {
    "parquet": read_parquet,
    "h5ad": read_h5ad,
    "r": read_r,
}


def read_matrix(
    path: StrPath,
    samples_in: str | None = None,
    *,
    set_aside: Iterable[str] = (),
    part: str | None = None,
    quantity: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    missing: Iterable[str] = (),
    columns: Iterable[str] = (),
    categorical: Iterable[str] = (),
    as_written: bool = False,
) -> Matrix:
    """Read a table of measurements. `.data` is samples x variables, `.annotations` the rest.

    Parameters
    ----------
    path
        Delimited text, Excel, Parquet, h5ad or an R file, compressed or not. The content decides.
    samples_in : "rows", "columns" or None
        None goes by the format, the names or the values, and otherwise takes rows and warns.
    set_aside
        Names of columns or rows that are annotations although they hold numbers.
    part
        The sheet of a workbook, file of a zip, layer of an h5ad file or object of an R file.
    quantity
        The quantity to read where each sample has several, such as "LFQ intensity".
    decimal
        "." or ",". This and the next two are needed only where the file does not settle them.
    encoding
        The name of a text encoding, such as "cp1250".
    delimiter
        A character, or "tab", "comma", "semicolon", "bar" or "space".
    missing
        Words or numbers that stand for a missing value, beside the usual ones.
    columns
        Patterns, with wildcards or as regular expressions, for the names of the samples to keep.
    categorical
        Names of variables, with * as a wildcard, whose words are no mistake. Those that hold any
        go to `.annotations`, even if no variable is then left in `.data`.
    as_written
        Keep decoys, contaminants and intensities of 0 in a table of proteins.

    Raises
    ------
    InputError
        A `ValueError`, for a file that cannot be read with confidence.

    Warns
    -----
    InputWarning
        For each entry of `.warnings`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("small.csv").write_text("gene,A,B\\nTP53,7.1,7.4\\nESR1,9.0,NA\\n")
    >>> matrix = read_matrix("small.csv")
    >>> matrix.samples_in, matrix.data.loc["B"].to_dict()
    ('columns', {'TP53': 7.4, 'ESR1': nan})
    """
    request = Request(
        *(os.fspath(path), samples_in, _several(set_aside), part, quantity, decimal, encoding),
        *(delimiter, _several(missing), _several(columns), _several(categorical), as_written),
    )
    with opened(path, request) as (kind, stream):
        content = read_content(kind, stream, request)
        if isinstance(content, Grid):
            content = recognise(content, request)
        if isinstance(content, Sheet):
            content = to_block(content, request)
        matrix = assemble(content, request)
    del content  # which holds on to the file's table
    if kind == "parquet":
        release_arrow_memory()
    # The step that uses one of these options clears it.
    for option, unused in (("part", request.part), ("quantity", request.quantity)):
        if unused is not None:
            raise request.error(f"the file has no {option} {quoted(unused)} to choose.")
    for warning in matrix.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return matrix


def read_text_table(path: StrPath) -> pd.DataFrame:
    """Every cell of a table such as a file of labels, as text, under the names in its first row."""
    from vbvarsel.io.samples.tables import text_tables

    return next(text_tables(path, []))[1]


@contextmanager
def opened(path: StrPath, request: Request) -> Iterator[tuple[str, IO[bytes]]]:
    """The kind of content and a stream of it. What the system refuses becomes an `InputError`."""
    try:
        kind, stream = unpack(Path(path), request)
        with stream:
            yield kind, stream
    except FileNotFoundError:
        raise request.error("there is no such file.") from None
    except OSError as error:
        if Path(path).is_dir():
            raise request.error("this is a folder, not a file.") from None
        raise request.error(f"the file cannot be read ({error.strerror}).") from None
    except MemoryError:
        raise request.error("there is not enough memory to read it.") from None


def read_content(kind: str, stream: IO[bytes], request: Request) -> Grid | Sheet | NumericBlock:
    if kind in BINARY_READERS:
        return BINARY_READERS[kind](stream, request)
    if kind in ("xlsx", "xls"):
        return read_workbook(stream, kind, request)
    with stream:  # so that an unpacked file is not held twice
        text = decode(stream.read(), request)
    return split_text(text, request)


def _several(names: Iterable[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names or ()))
