"""From bytes to text, and from text to rows of cells."""

import codecs
import csv
import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from statistics import mode

from charset_normalizer import from_bytes

from vbvarsel.io.cells import is_number
from vbvarsel.io.errors import quoted
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.request import DELIMITERS, Request, check_limits

# UTF-32 first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp932", "cp949", "gb18030", "big5"]

QUOTED = re.compile(r'"[^"]*"')
ALWAYS_TABS = re.compile(r"!Series_.*\t|#1\.[23]\t|(!Checksum|\^HEADER)(\t|$)")
PREVIEW_CHARACTERS = 2000


def decode(content: bytes, request: Request) -> str:
    """The text, with "\\n" for every kind of line end."""
    encoding = request.encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None or _is_mostly_utf8(content):
            encoding = encoding or "utf-8"
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise request.error(
                f"line {line} is not valid {encoding}: the file is cut off or damaged, "
                "or has another encoding, which you can give with --encoding."
            ) from None
        text = _decode_code_page(content, request)
    except (LookupError, ValueError):
        raise request.error(f"{quoted(encoding)} is not the name of an encoding.") from None
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise request.error(f"line {line} holds binary data: the file is damaged or not a table.")
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits and delimiters in UTF-16 have a zero for every other byte.
    even, odd = content[0:4096:2], content[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    not_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return not_ascii > 2 * text.count("\ufffd")


def _decode_code_page(content: bytes, request: Request) -> str:
    """No file says which code page it is in, so the guess is shown to the user."""
    lines = [line for line in content.splitlines() if not line.isascii()]
    cells = (cell for line in lines[:500] for cell in re.split(rb"[\t,;]", line))
    words = b" ".join(cell for cell in cells if not cell.isascii())[:20_000]
    encoding = "cp1252"
    # Detection needs whole words of another script; a few accents would mislead it.
    if re.search(rb"[\x80-\xff]{4}", words):
        best = from_bytes(words, cp_isolation=CODE_PAGES).best()
        encoding = encoding if best is None else best.encoding
    example = words.decode(encoding, "replace")
    request.warnings.append(
        f"The file is not UTF-8 and was read as {encoding}, which gives {quoted(example)}. "
        "If that looks wrong, name the encoding with --encoding."
    )
    return content.decode(encoding, "replace")


def split_text(text: str, request: Request) -> Grid:
    """The rows of delimited text, without the blank ones."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;,| ])"?[\t;,]*', lines[0], re.I):  # Excel's hint
        lines[0] = ""
    if lines[0].startswith("```"):  # pasted from Markdown
        lines = ["" if line.startswith("```") else line for line in lines]
    longest = max(lines, key=len)
    marks = request.delimiter or DELIMITERS
    check_limits(request, columns=1 + max(_count(longest, mark) for mark in marks))
    delimiter = request.delimiter or (declared[1] if declared else _delimiter(lines))
    if lines[-1].endswith(delimiter) and sum(line.endswith(delimiter) for line in lines) == 1:
        request.warnings.append(
            f"Line {len(lines)} ends in a delimiter and has no line break. The file may be cut off."
        )
    with _no_garbage_collection():
        if delimiter == "\t" and '"' not in text:
            rows = [Row(n, line) for n, line in enumerate(lines, 1) if line and not line.isspace()]
        else:
            rows = [row for row in _rows(lines, delimiter, request) if row.text.strip()]
    return Grid(rows, f"{DELIMITERS.get(delimiter, repr(delimiter))}-separated text", delimiter)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Python would search a million new rows for cycles again and again, at twice their cost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _delimiter(lines: list[str]) -> str:
    """Of the delimiters that separate numbers, the one that gives the most even row widths."""
    if ALWAYS_TABS.match(lines[0]):
        return "\t"
    content = [
        line
        for line in spread(lines, 10_000)
        if line.strip() and not line.startswith(("#", "!", '"#'))
    ]
    some = [line.strip(" ") for line in spread(content, 30)]
    bare = [QUOTED.sub("q", line) for line in some]
    starts = [line[:PREVIEW_CHARACTERS] for line in some]

    lines_with = {mark: sum(mark in line for line in bare) for mark in DELIMITERS}
    common = [mark for mark in DELIMITERS if 2 * lines_with[mark] >= len(bare)]
    if not bare or not common:
        return "\t"
    # Spaces also occur in words, so they need more evidence than the other delimiters.
    spaced = [cell for start in starts for cell in start.split() if is_number(cell.strip('"'))]
    is_spaced = len(spaced) > len(starts) or 3 * sum("," in cell for cell in spaced) >= len(starts)
    is_spaced |= max(lines_with, key=lambda mark: lines_with[mark]) == " "
    if common != [" "] and ("\t" in common or not is_spaced):
        common = [mark for mark in common if mark != " "]
    if len(common) == 1:
        return common[0]

    def misfit(mark: str) -> tuple[bool, int, int]:
        cells = (cell.strip(' "') for start in starts for cell in start.split(mark))
        digits = sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell))
        first, *others = [_count(line, mark) for line in bare]
        usual = mode(others or [first])
        # R's header is one cell short. A title that lacks every delimiter counts against all.
        misfits = sum(count != usual for count in others) + (first not in (usual, usual - 1 or 1))
        return not digits, misfits, -digits

    return min(common, key=misfit)


def _count(line: str, delimiter: str) -> int:
    if delimiter == " " and "  " in line:
        line = re.sub(" +", " ", line)
    return line.count(delimiter)


def _rows(lines: list[str], delimiter: str, request: Request) -> Iterator[Row]:
    numbered = enumerate(lines, start=1)
    for number, line in numbered:
        lines[number - 1] = ""  # so that a large file is not held twice
        if delimiter == " ":
            line = line.replace("\t", " ").strip()
        if '"' not in line or (line.startswith("#") and line.count('"') % 2):
            yield Row(number, _retab(line, delimiter))
            continue
        # Often only the names at the start are quoted, and the rest needs no parser.
        end = line.find(delimiter, line.rindex('"')) if line.count('"') % 2 == 0 else -1
        head = line if end < 0 else line[:end]
        following = (f"{later}\n" for _, later in numbered) if end < 0 else iter(())
        try:
            cells = _parse(head, following, delimiter)
        except csv.Error:
            raise request.error(
                f"line {number}: a quotation mark is opened and not closed. "
                "The file may be cut off."
            ) from None
        text = Row.of(number, cells).text
        yield Row(number, text if end < 0 else f"{text}\t{_retab(line[end + 1 :], delimiter)}")


def _parse(line: str, following: Iterator[str], delimiter: str) -> list[str]:
    # Strictness stops a stray quotation mark from swallowing the lines after it.
    is_open = line.count('"') % 2 == 1
    lines = chain([f"{line}\n"], following) if is_open else [line]
    if len(line) > csv.field_size_limit():  # MaxQuant's lists of ids are that long
        csv.field_size_limit(min(len(line), 2**31 - 1))
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=is_open))


def _retab(line: str, delimiter: str) -> str:
    if delimiter == " ":
        return re.sub(" +", "\t", line.strip()) if "  " in f" {line}" else line.replace(" ", "\t")
    return line if delimiter == "\t" else line.replace("\t", " ").replace(delimiter, "\t")
