"""Rows of cells that remember their place in the file."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TypeVar

from vbvarsel.io.cells import is_number, tidy
from vbvarsel.io.request import Request

DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
QUOTED = re.compile(r'"[^"]*"')
T = TypeVar("T")


@dataclass
class Row:
    """One row, its cells joined by tabs: a string per cell would cost ten times the memory."""

    line: int
    text: str

    @classmethod
    def of(cls, line: int, cells: Iterable[str]) -> "Row":
        return cls(line, "\t".join(cell.replace("\t", " ").replace("\n", " ") for cell in cells))

    @cached_property
    def width(self) -> int:
        return self.text.count("\t") + 1

    @property
    def used_width(self) -> int:
        """The width without the empty cells at the end."""
        return self.width - self.text.count("\t", len(self.text.rstrip()))

    def cells(self, limit: int | None = None) -> list[str]:
        return [tidy(cell) for cell in self.text.split("\t", limit or -1)[:limit]]

    def cell(self, column: int) -> str:
        cells = self.text.split("\t", column + 1)
        return tidy(cells[column]) if column < len(cells) else ""


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    format: str
    delimiter: str = ""  # none in a workbook
    skipped_columns: int = 0

    def row_name(self, row: Row) -> str:
        return f"{'line' if self.delimiter else 'row'} {row.line}"

    def place(self, row: Row, column: int) -> str:
        return f"{self.row_name(row)}, column {column + self.skipped_columns + 1}"

    def with_rows(self, rows: list[Row]) -> "Grid":
        return replace(self, rows=rows)


def spread(items: Sequence[T], count: int) -> Sequence[T]:
    """About `count` items from all along the sequence."""
    return items[:: max(1, len(items) // count)]


def split_text(text: str, request: Request) -> Grid:
    """The rows of delimited text, without the blank ones."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;,| ])"?[\t;,]*', lines[0], re.I):  # Excel's hint
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines)
    if lines[-1].endswith(delimiter) and sum(line.endswith(delimiter) for line in lines) == 1:
        request.warnings.append(
            f"Line {len(lines)} ends on a delimiter with no line end, so the file may be cut off."
        )
    rows = [row for row in _rows(lines, delimiter, request) if row.text.strip()]
    return Grid(rows, f"{DELIMITERS[delimiter]}-separated text", delimiter)


def _delimiter(lines: list[str]) -> str:
    """Of the delimiters that most lines have, the one that leaves the most digits in numbers."""
    if lines[0].startswith(("!Series_", "#1.2\t", "#1.3\t")) and "\t" in lines[0]:
        return "\t"
    content = [line for line in lines if line.strip() and not line.startswith(("#", "!", '"#'))]
    starts = [line[:2000].strip(" ") for line in spread(content, 30)]
    bare = [QUOTED.sub("", start) for start in starts]

    def digits(delimiter: str) -> int:
        cells = (cell.strip(' "') for start in starts for cell in start.split(delimiter))
        return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell))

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
    return max(common, key=digits)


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
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=is_open))


def _retab(line: str, delimiter: str) -> str:
    if delimiter == " ":
        return re.sub(" +", "\t", line.strip()) if "  " in f" {line}" else line.replace(" ", "\t")
    return line if delimiter == "\t" else line.replace("\t", " ").replace(delimiter, "\t")
