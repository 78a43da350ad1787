"""Unpack a file, and hand it to the reader of its kind."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from vbvarsel.io.formats.frames import InMemory, read_h5ad, read_parquet
from vbvarsel.io.formats.r import read_r
from vbvarsel.io.formats.text import decode, split_text
from vbvarsel.io.formats.workbook import read_workbook
from vbvarsel.io.grid import Grid
from vbvarsel.io.matrix import NumericBlock
from vbvarsel.io.request import TEXT_COPIES, Request, check_limits, check_memory, check_unpacked
from vbvarsel.io.sheet import Sheet

CHUNK_BYTES = 2**24
SIGNATURE_BYTES = 2**14  # ARFF may begin with a long comment
MAX_NESTING = 3
SIGNATURES = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d1AY&SY": "bzip2",
    rb"\xfd7zXZ\x00": "xz",
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"PAR1[\x00-\x08\x15]": "parquet",
    rb"\x89HDF\r\n": "h5ad",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"RD[ABX][23]\r?\n|X\n\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n": "r",
}
DECOMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
DAMAGED_ARCHIVE = (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
UNSUPPORTED = {
    rb"%PDF-": "a PDF document, not a table",
    rb"%%MatrixMarket": "a Matrix Market file, which has no names. Save it as h5ad",
    rb"(?s:.{257})ustar[\x00 ]": "a tar archive. Unpack it first",
    rb"(?i:\s*<(!doctype|html|\?xml))": "a web page or XML. A download may have failed",
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch it with `git lfs pull`",
    rb"(?i:(\s*+%.*+)*+\s*+@relation\s)": "an ARFF file. Save it as CSV in Weka",
    rb"#METABOLOMICS WORKBENCH": "an mwTab file. Download the study's data table instead",
    rb"(COM\t.*+\s++)*+MTD\tmzTab": "an mzTab file. Export its table of proteins or molecules",
    rb"\^(DATABASE|SERIES|DATASET|PLATFORM|SAMPLE) = ": "a GEO SOFT file. Use the series matrix",
    rb"##fileformat=VCF": "a VCF file. Make a table of samples and genes from it",
    rb"<Header>\s+FileVersion": "a NanoString RCC file, of one sample. Export a table from nSolver",
    rb"IDAT[\x01-\x03]\x00|\[CEL\]|@\x00{3}\x04\x00{3}": "a raw array file, of one sample",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file. Save the matrix with writematrix()",
    rb"\x93NUMPY": "a NumPy array, which has no names. Save it as CSV",
    rb"ARROW1|FEA1": "a Feather file. Save it as Parquet",
    rb"\$FL[23]@|<stata_dta>": "an SPSS or Stata file. Export it as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a zstd, 7z or RAR archive. Unpack it first",
    rb'\s*(\[\s*)?\{\s*"': "a JSON file. Save its table as CSV",
}
AUXILIARY_FILE = re.compile(r"(^|[^a-z])(meta(data)?|readme|manifest|licen[cs]e)([^a-z]|$)", re.I)

StrPath = str | os.PathLike[str]
BINARY_READERS: dict[str, Callable[[IO[bytes], Request], Sheet | NumericBlock]] = {
    "parquet": read_parquet,
    "h5ad": read_h5ad,
    "r": read_r,
}


@contextmanager
def opened(path: StrPath, request: Request) -> Iterator[tuple[str, IO[bytes]]]:
    """The kind of content and a stream of it. Errors of the system become `InputError`."""
    if isinstance(path, InMemory):
        raise request.error(f"{path} takes a file's name, not a table in memory.")
    try:
        kind, stream = _unpack(Path(path), request)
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


def _unpack(path: Path, request: Request) -> tuple[str, IO[bytes]]:
    """The kind of content ("text", "xlsx", "xls", "parquet", "h5ad" or "r") and a stream of it."""
    stream: IO[bytes] = path.open("rb")
    try:
        if not stream.seekable():  # a pipe
            with stream as pipe:
                stream = io.BytesIO(pipe.read())
        for _ in range(MAX_NESTING + 1):
            stream.seek(0)
            kind = _kind_of(stream.read(SIGNATURE_BYTES), request)
            stream.seek(0)
            if kind == "zip" and _is_workbook(stream, request):
                return "xlsx", stream
            if kind == "text":
                for _chunk in _checked_chunks(stream, request):  # only for the checks
                    pass
                check_memory(request, _length(stream) * TEXT_COPIES, "reading it")
            if kind != "zip" and kind not in DECOMPRESSORS:
                return kind, stream
            with stream as packed:
                if kind == "zip":
                    stream = _zip_member(packed, request)
                else:
                    stream = _inflate(DECOMPRESSORS[kind](packed), packed.tell, request)
        raise request.error(f"it has over {MAX_NESTING} nested archives. Unpack it first.")
    except DAMAGED_ARCHIVE as error:
        stream.close()
        if "password" in str(error):
            raise request.error("the archive needs a password. Unpack it first.") from None
        raise request.error(f"the archive is cut off or damaged ({error}).") from None
    except BaseException:
        stream.close()
        raise


def _kind_of(start: bytes, request: Request) -> str:
    start = start[:SIGNATURE_BYTES].removeprefix(codecs.BOM_UTF8)
    for signature, advice in UNSUPPORTED.items():
        if re.match(signature, start):
            raise request.error(f"this is {advice}.")
    return next((kind for mark, kind in SIGNATURES.items() if re.match(mark, start)), "text")


def _is_workbook(stream: IO[bytes], request: Request) -> bool:
    with zipfile.ZipFile(stream) as archive:
        names = set(archive.namelist())
        if {"content.xml", "mimetype"} <= names or "xl/workbook.bin" in names:
            raise request.error("this kind of spreadsheet is not read. Save it as .xlsx or CSV.")
        if "[Content_Types].xml" not in names:
            return False
        check_unpacked(request, sum(m.file_size for m in archive.infolist()), _length(stream))
        return True


def _zip_member(packed: IO[bytes], request: Request) -> IO[bytes]:
    with zipfile.ZipFile(packed) as archive:
        sizes = {
            member.filename: member.file_size
            for member in archive.infolist()
            if not member.is_dir() and not re.search(r"(^|/)(__MACOSX|\.\w|\._)", member.filename)
        }
        if not sizes:
            raise request.error("the archive is empty.")
        if not all(AUXILIARY_FILE.search(name) for name in sizes):
            sizes = {name: 0 if AUXILIARY_FILE.search(name) else n for name, n in sizes.items()}
        member = archive.getinfo(request.choose_part(sizes, "file"))
        check_unpacked(request, member.file_size, member.compress_size)
        request.source += f" ({member.filename})"
        return _inflate(archive.open(member), lambda: member.compress_size, request)


def _inflate(unpacked: IO[bytes], packed_size: Callable[[], int], request: Request) -> IO[bytes]:
    # Archives do not state their size reliably, so it is checked as it grows.
    content = io.BytesIO()
    with unpacked:
        for chunk in _checked_chunks(unpacked, request):
            content.write(chunk)
            check_unpacked(request, content.tell(), packed_size())
    return content


def _checked_chunks(stream: IO[bytes], request: Request) -> Iterator[bytes]:
    """The content in pieces. Text with too many rows or columns is refused early."""
    chunk = stream.read(CHUNK_BYTES)
    is_text, lines, cells = _kind_of(chunk, request) == "text", 0, 0
    while chunk:
        if is_text:
            line_ends = chunk.count(b"\n") or chunk.count(b"\r")
            lines += line_ends
            cells = 0 if line_ends else cells + max(map(chunk.count, (b"\t", b",", b";")))
            check_limits(request, lines, cells)
        yield chunk
        chunk = stream.read(CHUNK_BYTES)


def _length(stream: IO[bytes]) -> int:
    length = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    return length
