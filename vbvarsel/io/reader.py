"""The steps from a path to a matrix."""

import os
import warnings
from collections.abc import Iterable
from contextlib import ExitStack

import pandas as pd

from vbvarsel.io.errors import InputWarning, quoted
from vbvarsel.io.formats.content import StrPath, opened, read_content
from vbvarsel.io.formats.frames import InMemory, read_in_memory, release_arrow_memory
from vbvarsel.io.formats.layouts import recognise
from vbvarsel.io.grid import Grid
from vbvarsel.io.matrix import Matrix, NumericBlock
from vbvarsel.io.meaning.assemble import assemble
from vbvarsel.io.meaning.columns import to_block
from vbvarsel.io.meaning.mutations import read_mutations
from vbvarsel.io.request import Request
from vbvarsel.io.samples.tables import text_tables
from vbvarsel.io.sheet import Sheet

__all__ = ["StrPath", "opened", "read_content", "read_matrix", "read_text_table"]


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
    sequenced: StrPath | None = None,
) -> Matrix:
    """Read a table of measurements. `.data` is samples x variables, `.annotations` the rest.

    Parameters
    ----------
    path
        Delimited text, Excel, Parquet, h5ad or an R file, compressed or not. The format is
        recognised from the content, not from the name.
    samples_in : "rows", "columns" or None
        None infers it from the format, the names or the values, or else assumes rows and warns.
    set_aside
        Names of columns or rows that are annotations although they hold numbers.
    part
        The sheet of a workbook, file of a zip, layer of an h5ad file or object of an R file.
    quantity
        The quantity to read where each sample has several, such as "LFQ intensity".
    decimal
        "." or ",". This and the next two are needed only if the file is ambiguous.
    encoding
        The name of a text encoding, such as "cp1250".
    delimiter
        A character, or "tab", "comma", "semicolon", "bar" or "space".
    missing
        Words or numbers that stand for a missing value, beside the usual ones.
    columns
        Patterns, with wildcards or as regular expressions, for the names of the samples to keep.
    categorical
        Names of variables, with * as a wildcard, that may hold words. Those that do are moved to
        `.annotations`, even if no variable is then left in `.data`.
    as_written
        Keep decoys, contaminants and intensities of 0 in a table of proteins.
    sequenced
        For a MAF, a file that lists the samples that were sequenced. Those with no mutation are
        then wild type.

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
        os.fspath(path),
        samples_in,
        set_aside=_as_tuple(set_aside),
        part=part,
        quantity=quantity,
        decimal=decimal,
        encoding=encoding,
        delimiter=delimiter,
        missing=_as_tuple(missing),
        columns=_as_tuple(columns),
        categorical=_as_tuple(categorical),
        as_written=as_written,
        sequenced=None if sequenced is None else os.fspath(sequenced),
    )
    with ExitStack() as files:
        content: Grid | Sheet | NumericBlock
        if isinstance(path, InMemory):
            kind, content = "", read_in_memory(path.content, request)
        else:
            kind, stream = files.enter_context(opened(path, request))
            content = read_content(kind, stream, request)
        if not isinstance(content, NumericBlock):
            content = read_mutations(content, request) or content
        if isinstance(content, Grid):
            content = recognise(content, request)
        if isinstance(content, Sheet):
            content = to_block(content, request)
        matrix = assemble(content, request)
    del content  # which holds on to the file's table
    if kind == "parquet":
        release_arrow_memory()
    for option, unused in (("part", request.part), ("quantity", request.quantity)):
        if unused is not None:
            raise request.error(f"the file has no {option} {quoted(unused)}. Leave out --{option}.")
    for warning in matrix.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return matrix


def read_text_table(path: StrPath) -> pd.DataFrame:
    """Every cell of a table such as a file of labels, as text, under the names in its first row."""
    return next(text_tables(Request(os.fspath(path)), []))[1]


def _as_tuple(names: Iterable[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names or ()))
