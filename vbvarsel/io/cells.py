"""Parse cells of text as numbers, missing values or words."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Mask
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

OTHER_MARK = {".": ",", ",": "."}

BLOCK_CELLS = 2**19
MIN_BLOCK_ROWS = 250  # pandas has a fixed cost for each column of each block
# Rounding every last bit correctly takes twice as long, so larger tables are read as pandas does.
EXACT_CELLS = 2**20
SINGLE_CELLS = 2**23  # above this, values stored in single precision are not widened
PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
# From 3.1, pandas is exact by default and deprecates the option.
EXACT_PARSER: dict[str, Any] = {"float_precision": "round_trip"} if PANDAS_VERSION < (3, 1) else {}
USUAL_MISSING = sorted(
    {form(word) for word in MISSING for form in (str.lower, str.upper)} | {"NaN"}
)


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping}]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?", re.ASCII)


PLAIN = {mark: _number_pattern(mark, SPACERS) for mark in OTHER_MARK}
GROUPED = {mark: _number_pattern(mark, SPACERS + other) for mark, other in OTHER_MARK.items()}


def tidy(cell: str) -> str:
    """A name without stray spaces, or the quoting that keeps it text in a spreadsheet."""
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


def _normalised(cell: str) -> str:
    return tidy(cell) if cell.isascii() else tidy(cell).translate(ASCII_FORMS)


def is_missing(cell: str) -> bool:
    return tidy(cell).lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    cell = _normalised(cell)
    return any(pattern.fullmatch(cell) for pattern in GROUPED.values())


def is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell) or INFINITY.fullmatch(_normalised(cell)))


def is_integer(cell: str) -> bool:
    return re.fullmatch(r"[0-9]+", cell.strip()) is not None


@dataclass(frozen=True)
class NumberStyle:
    decimal: str = "."
    grouped: bool = False  # whether the other mark may separate thousands

    def parse(self, cell: str) -> float | None:
        """The number, NaN if it is missing, or None for a word."""
        cell = _normalised(cell)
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
        cell = _normalised(cell)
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
    ambiguous = unclear.get(",") or (unclear.get(".") if delimiter and has_hundreds else None)
    if ambiguous:
        raise request.error(
            f"{ambiguous[0]}: {quoted(ambiguous[1])} could have a decimal mark or a thousands "
            "separator, and the other numbers do not show which. Give the file's decimal mark "
            "with --decimal . or --decimal ,"
        )
    if "." in unclear and delimiter == ";":
        request.warnings.append(
            f"The point in numbers such as {quoted(unclear['.'][1])} was read as a decimal mark. "
            "If it separates thousands, use --decimal ,"
        )
    return NumberStyle()


@dataclass(frozen=True)
class Values:
    numbers: Floats  # NaN where missing or a word
    words: Mask

    @classmethod
    def blank(cls, rows: int, columns: int, dtype: Any = np.float64) -> "Values":
        return cls(
            np.empty((rows, columns), dtype, order="F"), np.zeros((rows, columns), dtype=bool)
        )

    def columns(self, kept: Sequence[int]) -> "Values":
        if list(kept) == list(range(self.numbers.shape[1])):
            return self
        positions = np.array(kept, dtype=np.intp)
        return Values(self.numbers[:, positions], self.words[:, positions])


def precision_for(dtypes: Iterable[Any], n_cells: int) -> Any:
    """A large table that is stored in single precision stays so, at half the memory."""
    is_single = n_cells > SINGLE_CELLS and all(dtype == np.float32 for dtype in set(dtypes))
    return np.float32 if is_single else np.float64


def parse_cells(cells: Sequence[str], request: Request) -> tuple[Floats, Mask]:
    parsed = list(map(_parser(NumberStyle(request.decimal or "."), request), cells))
    return np.array(parsed, dtype=np.float64), np.array([number is None for number in parsed])


def parse_rows(
    rows: Sequence[str], columns: Sequence[int], style: NumberStyle, request: Request
) -> Values:
    """The given columns of rows that are separated by tabs and all have one width."""
    values = Values.blank(len(rows), len(columns))
    parse = _parser(style, request)
    step = max(MIN_BLOCK_ROWS, BLOCK_CELLS // (rows[0].count("\t") + 1))
    for start in range(0, len(rows), step):
        block = slice(start, start + step)
        frame = _read_block(rows[block], style, request, exact=values.numbers.size <= EXACT_CELLS)
        is_numeric = np.array([dtype.kind in "iuf" for dtype in frame.dtypes])[columns]
        fast, slow = np.flatnonzero(is_numeric), np.flatnonzero(~is_numeric)
        values.numbers[block, fast] = frame.iloc[:, np.take(columns, fast)].to_numpy(np.float64)
        # What pandas could not read may still be numbers, spelled in a way it does not know.
        if others := [columns[k] for k in slow.tolist()]:
            last = max(others)
            splits = (row.split("\t", last + 1) for row in rows[block])
            parsed = [[parse(cells[j]) for j in others] for cells in splits]
            values.numbers[block, slow] = np.array(parsed, dtype=np.float64)
            values.words[block, slow] = [[number is None for number in row] for row in parsed]
    return values


def _parser(style: NumberStyle, request: Request) -> Callable[[str], float | None]:
    missing = {word.casefold() for word in request.missing}

    @lru_cache(2**16)
    def parse(cell: str) -> float | None:
        return math.nan if missing and tidy(cell).casefold() in missing else style.parse(cell)

    return parse


def _read_block(
    rows: Sequence[str], style: NumberStyle, request: Request, *, exact: bool
) -> pd.DataFrame:
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO("\n".join([*rows, ""]).encode(errors="replace")),
        sep="\t",
        lineterminator="\n",
        header=None,
        quoting=csv.QUOTE_NONE,
        skip_blank_lines=False,
        decimal=style.decimal,
        keep_default_na=False,
        na_values=[*USUAL_MISSING, *request.missing],
        low_memory=False,
        **(EXACT_PARSER if exact and style.decimal == "." else {}),
    )
    return frame
