"""Open a file, and hand it to the reader of its kind."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from vbvarsel.io.formats.binary import read_h5ad, read_parquet
from vbvarsel.io.formats.decode import decode
from vbvarsel.io.formats.delimited import split_text
from vbvarsel.io.formats.memory import InMemory
from vbvarsel.io.formats.r import read_r
from vbvarsel.io.formats.unpack import unpack
from vbvarsel.io.formats.workbook import read_workbook
from vbvarsel.io.grid import Grid
from vbvarsel.io.matrix import NumericBlock
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet

StrPath = str | os.PathLike[str]
BINARY_READERS: dict[str, Callable[[IO[bytes], Request], Sheet | NumericBlock]] = {
    "parquet": read_parquet,
    "h5ad": read_h5ad,
    "r": read_r,
}


@contextmanager
def opened(path: StrPath, request: Request) -> Iterator[tuple[str, IO[bytes]]]:
    """The kind of content and a stream of it. What the system refuses becomes an `InputError`."""
    if isinstance(path, InMemory):
        raise request.error(f"{path} takes a file's name, not a table in memory.")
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
