"""What a single cell means: a number, a missing value or a word."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from vbvarsel.io.errors import quoted
from vbvarsel.io.request import Request

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#na", "#n/a n/a", "<na>", "nan", "-nan", "null", "none"}
    | {"missing", "[not available]", "\\n", ".", "-", "--", "–", "—", "?"}
)
INFINITY = re.compile(r"[+-]?(inf|infinity|∞)", re.I)
SPACERS = " '’\u00a0\u202f\u2009"
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
ASCII_FORMS = str.maketrans("０１２３４５６７８９．－−", "0123456789.--")  # noqa: RUF001


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping}]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?", re.ASCII)


OTHER_MARK = {".": ",", ",": "."}
PLAIN = {mark: _number_pattern(mark, SPACERS) for mark in OTHER_MARK}
GROUPED = {mark: _number_pattern(mark, SPACERS + other) for mark, other in OTHER_MARK.items()}


def tidy(cell: str) -> str:
    """A name without stray spaces, or the guards that keep it text in a spreadsheet."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(INVISIBLE)).replace("\u00a0", " ")
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def tidy_all(cells: list[str]) -> list[str]:
    """`tidy` for a column, which seldom needs more than its spaces stripped."""
    text = "".join(cells)
    is_plain = text.isascii() and "=" not in text and "'" not in text
    return list(map(str.strip if is_plain else tidy, cells))


def _bare(cell: str) -> str:
    return tidy(cell) if cell.isascii() else tidy(cell).translate(ASCII_FORMS)


def is_missing(cell: str) -> bool:
    return tidy(cell).lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    cell = _bare(cell)
    return any(pattern.fullmatch(cell) for pattern in GROUPED.values())


def is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell) or INFINITY.fullmatch(_bare(cell)))


def is_integer(cell: str) -> bool:
    return re.fullmatch(r"[0-9]+", cell.strip()) is not None


@dataclass(frozen=True)
class NumberStyle:
    decimal: str = "."
    grouped: bool = False  # whether the other mark may separate thousands

    def parse(self, cell: str) -> float | None:
        """The number, NaN if it is missing, or None for a word."""
        cell = _bare(cell)
        if (GROUPED if self.grouped else PLAIN)[self.decimal].fullmatch(cell):
            digits = re.sub(f"[{SPACERS}{OTHER_MARK[self.decimal]}]", "", cell)
            return float(digits.replace(",", "."))
        if cell.lower() in MISSING:
            return math.nan
        return math.inf if INFINITY.fullmatch(cell) else None


def number_style(cells: Iterable[tuple[str, str]], delimiter: str, request: Request) -> NumberStyle:
    """The decimal mark of a table, from (place, cell) pairs. `1,234` alone decides nothing."""
    if request.decimal is not None:
        return NumberStyle(request.decimal, grouped=True)
    votes = dict.fromkeys(OTHER_MARK, 0)
    unclear: dict[str, tuple[str, str]] = {}
    has_hundreds = False
    for place, cell in cells:
        cell = _bare(cell)
        has_hundreds |= len(cell) == 3 and cell.isdigit()
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in GROUPED.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks:
                unclear.setdefault("," if "," in cell else ".", (place, cell))
    if any(votes.values()):
        decimal = max(votes, key=lambda mark: votes[mark])
        if decimal == ",":
            request.notes.append("Numbers have decimal commas.")
        return NumberStyle(decimal, grouped=not votes[OTHER_MARK[decimal]])
    # 1.175 beside 936 may well be 1175. A workbook stores its numbers without separators.
    doubt = unclear.get(",") or (unclear.get(".") if delimiter and has_hundreds else None)
    if doubt:
        raise request.error(
            f"{doubt[0]}: {quoted(doubt[1])} could have a decimal mark or a thousands separator, "
            "and no other number settles it. Say which with --decimal . or --decimal ,"
        )
    if "." in unclear and delimiter == ";":
        request.warnings.append(
            f"The point in numbers such as {quoted(unclear['.'][1])} was read as a decimal mark. "
            "If it separates thousands, use --decimal ,"
        )
    return NumberStyle()
