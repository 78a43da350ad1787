"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from vbvarsel.io.errors import quoted
from vbvarsel.io.request import Request

# UTF-32 first: its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp932", "cp949", "gb18030", "big5"]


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
                "or --encoding should name another encoding."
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
    for mark, encoding in MARKS.items():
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
