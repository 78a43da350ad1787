"""From a path to the content it stands for. The kind of a file comes from its first bytes."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from vbvarsel.io.limits import TEXT_COPIES, check_memory, check_unpacked
from vbvarsel.io.request import Request

CHUNK_BYTES = 2**24
MAX_NESTING = 3
SIGNATURES = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d1AY&SY": "bzip2",
    rb"\xfd7zXZ\x00": "xz",
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"PAR1[\x00-\x08\x15]": "parquet",
    rb"\x89HDF\r\n": "h5ad",
}
DECOMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook. Save it as .xlsx or CSV",
    rb"RD[ABX][23]\n|X\n\x00\x00": "an R data file. Write the matrix with write.csv()",
    rb"%PDF-": "a PDF document, not a table",
    rb"%%MatrixMarket": "a Matrix Market file, which has no names. Save it as h5ad",
    rb"(?s:.{257})ustar[\x00 ]": "a tar archive. Unpack it first",
    rb"(?i:\s*<(!doctype|html|\?xml))": "a web page or XML. A download may have failed",
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch it with `git lfs pull`",
}
BESIDE_THE_DATA = re.compile(r"(^|[^a-z])(meta(data)?|readme|manifest|licen[cs]e)([^a-z]|$)", re.I)


def unpack(path: Path, request: Request) -> tuple[str, IO[bytes]]:
    """The kind of content ("text", "xlsx", "parquet" or "h5ad") and an open stream of it."""
    stream: IO[bytes] = path.open("rb")
    try:
        if not stream.seekable():  # a pipe
            with stream as pipe:
                stream = io.BytesIO(pipe.read())
        for _ in range(MAX_NESTING + 1):
            kind = _kind(stream, request)
            if kind == "zip" and _is_workbook(stream, request):
                return "xlsx", stream
            if kind == "text":
                check_memory(request, _length(stream) * TEXT_COPIES, "reading it")
            if kind != "zip" and kind not in DECOMPRESSORS:
                return kind, stream
            with stream as packed:
                stream = (
                    _member(packed, request) if kind == "zip" else _inflate(packed, kind, request)
                )
        raise request.error(f"it holds archives more than {MAX_NESTING} deep. Unpack it first.")
    except (
        EOFError,
        OSError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ) as error:
        stream.close()
        if "password" in str(error):
            raise request.error("the archive needs a password. Unpack it first.") from None
        raise request.error(f"the archive is cut off or damaged ({error}).") from None
    except BaseException:
        stream.close()
        raise


def _length(stream: IO[bytes]) -> int:
    length = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    return length


def _kind(stream: IO[bytes], request: Request) -> str:
    stream.seek(0)
    start = stream.read(512)
    stream.seek(0)
    for signature, advice in NOT_READ.items():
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


def _inflate(packed: IO[bytes], kind: str, request: Request) -> IO[bytes]:
    # These formats do not state their size reliably, so it is checked as it grows.
    content = io.BytesIO()
    with DECOMPRESSORS[kind](packed) as unpacked:
        while chunk := unpacked.read(CHUNK_BYTES):
            content.write(chunk)
            check_unpacked(request, content.tell(), packed.tell())
    return content


def _member(packed: IO[bytes], request: Request) -> IO[bytes]:
    with zipfile.ZipFile(packed) as archive:
        sizes = {
            member.filename: member.file_size
            for member in archive.infolist()
            if not member.is_dir() and not re.search(r"(^|/)(__MACOSX|\.\w|\._)", member.filename)
        }
        if not sizes:
            raise request.error("the archive is empty.")
        if not all(BESIDE_THE_DATA.search(name) for name in sizes):
            sizes = {name: 0 if BESIDE_THE_DATA.search(name) else n for name, n in sizes.items()}
        member = archive.getinfo(request.choose_part(sizes, "file"))
        check_unpacked(request, member.file_size, member.compress_size)
        request.source += f" ({member.filename})"
        with archive.open(member) as content:
            return io.BytesIO(content.read(member.file_size))
