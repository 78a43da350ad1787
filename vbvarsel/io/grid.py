"""Rows of cells that remember their place in the file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from vbvarsel.io.cells import Values, number_style, parse_rows, tidy, tidy_all
from vbvarsel.io.request import Request

T = TypeVar("T")


@dataclass(slots=True)
class Row:
    """One row, its cells joined by tabs: a string per cell would cost ten times the memory."""

    line: int
    text: str

    @classmethod
    def of(cls, line: int, cells: Iterable[str]) -> "Row":
        return cls(line, "\t".join(cell.replace("\t", " ").replace("\n", " ") for cell in cells))

    @property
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
    """The rows of a text file or workbook. Once they are equally wide, it can be a `Body`."""

    rows: list[Row]
    format: str
    delimiter: str = ""  # none in a workbook
    skipped_columns: int = 0

    def row_name(self, row: Row) -> str:
        return f"{'line' if self.delimiter else 'row'} {row.line}"

    def place(self, row: Row, column: int) -> str:
        return f"{self.row_name(row)}, {self.column_place(column)}"

    def with_rows(self, rows: list[Row]) -> "Grid":
        return replace(self, rows=rows)

    def __len__(self) -> int:
        return len(self.rows)

    def row_place(self, i: int) -> str:
        return self.row_name(self.rows[i])

    def column_place(self, j: int) -> str:
        return f"column {j + self.skipped_columns + 1}"

    def take(self, rows: Sequence[int]) -> "Grid":
        return self.with_rows([self.rows[i] for i in rows])

    def texts(self, columns: Sequence[int]) -> list[list[str]]:
        if len(columns) == 1:
            (j,) = columns
            return [tidy_all([row.text.split("\t", j + 1)[j] for row in self.rows])]
        texts: list[list[str]] = [[] for _ in columns]
        last = max(columns, default=0)
        for row in self.rows if columns else ():
            cells = row.text.split("\t", last + 1)
            for text, j in zip(texts, columns, strict=True):
                text.append(cells[j])
        return list(map(tidy_all, texts))

    def values(self, columns: Sequence[int], request: Request) -> Values:
        if not (columns and self.rows):
            return Values.blank(len(self), len(columns))
        style = number_style(self._some_cells(columns), self.delimiter, request)
        return parse_rows([row.text for row in self.rows], columns, style, request)

    def _some_cells(self, columns: Sequence[int]) -> Iterator[tuple[str, str]]:
        some = spread(columns, 100)
        for row in spread(self.rows, 100):
            cells = row.text.split("\t")
            yield from ((self.place(row, j), cells[j]) for j in some)


def spread(items: Sequence[T], count: int) -> Sequence[T]:
    """About `count` items, evenly spaced over the sequence."""
    return items[:: max(1, len(items) // count)]
