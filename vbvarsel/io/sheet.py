"""A table under its header, with extra header rows and rows of labels split off."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Protocol

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import with_plain_nans
from vbvarsel.io.cells import (
    BLOCK_CELLS,
    Values,
    is_number,
    is_word,
    parse_cells,
    precision_for,
    tidy,
)
from vbvarsel.io.errors import quoted
from vbvarsel.io.grid import Row, spread
from vbvarsel.io.header import PREVIEW_CELLS, HeadedRows, is_all_words
from vbvarsel.io.meaning.names import describes_samples, is_id_heading
from vbvarsel.io.request import Request

UNIT = re.compile(
    r"[(\[]?([a-zµμIU]{1,5}/\w+|%|[fpnuµμmck]?(g|l|L|m|M|mol|s)|a\.?u\.?|years?|days?)[)\]]?"
)


class Body(Protocol):
    """The cells, which are only turned into text or numbers when they are asked for."""

    @property
    def format(self) -> str: ...
    def __len__(self) -> int: ...
    def row_place(self, i: int) -> str: ...
    def column_place(self, j: int) -> str: ...
    def take(self, rows: Sequence[int]) -> "Body": ...
    def texts(self, columns: Sequence[int]) -> list[list[str]]: ...
    def values(self, columns: Sequence[int], request: Request) -> Values: ...


@dataclass
class Sheet:
    """A table's cells and headings, and what its format prescribes for its rows and columns."""

    body: Body
    headings: list[str]
    samples_in: str | None = None
    id_column: int | None = None
    measured: Sequence[int] | None = None  # where the format says which columns hold values
    annotation_rows: list[tuple[str, list[str]]] = field(default_factory=list)  # full width
    annotation_columns: list[tuple[str, list[str]]] = field(default_factory=list)
    described: frozenset[int] = frozenset()  # columns that are annotations, whatever they hold
    ignored_columns: frozenset[int] = frozenset()
    # Rows of words under the header, with the place of each. An error if samples are rows.
    word_rows: list[tuple[str, list[str]]] = field(default_factory=list)

    def text(self, column: int) -> list[str]:
        return self.body.texts([column])[0]

    def preview(self, columns: Sequence[int], count: int = 30) -> list[list[str]]:
        """These columns of about `count` rows, evenly spaced over the table."""
        return self.body.take(spread(range(len(self.body)), count)).texts(columns)


@dataclass(frozen=True)
class Frame:
    """The body of a format that stores numbers as numbers. Its index counts the rows from 0."""

    frame: pd.DataFrame
    format: str

    @classmethod
    def sheet(cls, frame: pd.DataFrame, format: str) -> Sheet:
        counted = frame.copy(deep=False)
        counted.index = pd.RangeIndex(len(frame))
        return Sheet(cls(counted, format), as_text(frame.columns))

    def __len__(self) -> int:
        return len(self.frame)

    def row_place(self, i: int) -> str:
        return f"row {self.frame.index[i] + 1}"

    def column_place(self, j: int) -> str:
        return f"column {j + 1}"

    def take(self, rows: Sequence[int]) -> "Frame":
        return Frame(self.frame.iloc[list(rows)], self.format)

    def texts(self, columns: Sequence[int]) -> list[list[str]]:
        return [as_text(self.frame.iloc[:, j]) for j in columns]

    def values(self, columns: Sequence[int], request: Request) -> Values:
        positions = np.array(columns, dtype=np.intp)
        dtypes = self.frame.dtypes.to_numpy()[positions]
        is_numeric = np.array([dtype.kind in "iuf" for dtype in dtypes], dtype=bool)
        precision = precision_for(dtypes[is_numeric], len(self) * len(positions))
        values = Values.blank(len(self), len(positions), precision)
        numeric, step = np.flatnonzero(is_numeric), max(1, 8 * BLOCK_CELLS // max(len(self), 1))
        for start in range(0, len(numeric), step):
            some = numeric[start : start + step]
            block = self.frame.iloc[:, positions[some]]
            values.numbers[:, some] = with_plain_nans(block.to_numpy(precision, na_value=np.nan))
        for k in np.flatnonzero(~is_numeric).tolist():
            cells = as_text(self.frame.iloc[:, positions[k]])
            if isinstance(dtypes[k], pd.CategoricalDtype):  # its levels are labels, even if numeric
                values.numbers[:, k], values.words[:, k] = np.nan, [bool(cell) for cell in cells]
            else:
                values.numbers[:, k], values.words[:, k] = parse_cells(cells, request)
        return values


def to_sheet(headed: HeadedRows, request: Request) -> Sheet:
    """Merge a header of two rows, and take rows of units or labels out of the values."""
    grid, headings, rows = headed.grid, headed.headings, headed.grid.rows
    groups: list[tuple[str, list[str]]] = []
    if len(rows) > 1 and _has_spanning_cells(headings) and is_all_words(rows[0]):
        if merged := _merged_header(headings, rows[0].cells(), groups):
            headings, rows = merged, rows[1:]
    else:
        above = (title.cells() for title in headed.titles[::-1] if title.width == len(headings))
        headings = next(
            filter(None, (_merged_header(top, headings, groups) for top in above)), headings
        )

    if len(rows) > 1 and _is_unnamed_text(rows[0], rows[1]):
        first, *rows = rows
        if is_classes(first.cells()[1:]):
            groups.append(("class", first.cells()))
        else:
            request.notes.append(
                f"Skipped {grid.row_name(first)}, which has no id and no numbers: "
                f"{quoted(' '.join(first.text.split()))}."
            )
    words = _word_rows(rows, request)
    lines = {row.line for row in words}
    return Sheet(
        grid.with_rows([row for row in rows if row.line not in lines] if words else rows),
        headings,
        annotation_rows=groups,
        word_rows=[(grid.row_name(row), row.cells()) for row in words],
    )


def _has_spanning_cells(headings: Sequence[str]) -> bool:
    return len(set(headings[1:]) - {""}) <= len(headings[1:]) / 2


def _merged_header(
    top: list[str], below: list[str], groups: list[tuple[str, list[str]]]
) -> list[str] | None:
    """One header from two rows, of which the upper has cells that span several columns."""
    spans = list(accumulate(top[1:], lambda left, cell: cell or left, initial=""))
    spans = [span if name else "" for span, name in zip(spans, below, strict=True)]
    corner = below[0] or (top[0] if is_id_heading(top[0]) else "")
    names = [corner, *(name or cell for cell, name in zip(top[1:], below[1:], strict=True))]
    spanned = [(span, name) for span, name in zip(spans, names, strict=True) if span]
    if len({name for _, name in spanned}) == len(spanned):
        if 2 <= len(set(spans) - {""}) <= len(spanned) / 2:
            groups.append(("group", spans))
        return names
    if len(set(spanned)) == len(spanned):
        return [f"{span} {name}".strip() for span, name in zip(spans, names, strict=True)]
    return None


def _is_unnamed_text(row: Row, below: Row) -> bool:
    return not row.cell(0) and bool(below.cell(0)) and not any(map(is_number, row.cells()))


def _word_rows(rows: list[Row], request: Request) -> list[Row]:
    """Rows with words where the others have numbers: at the top, or known labels at the end."""
    numeric = max(
        (
            [j for j, cell in enumerate(row.cells(PREVIEW_CELLS)) if j and is_number(cell)]
            for row in rows[-3:]
        ),
        key=len,
    )
    missing = {word.casefold() for word in request.missing}

    def is_named(row: Row) -> bool:
        return request.sets_aside(row.cell(0)) or describes_samples(row.cell(0))

    def has_words(row: Row) -> bool:
        cells = row.cells(PREVIEW_CELLS)
        words = sum(is_word(cells[j]) and cells[j].casefold() not in missing for j in numeric)
        if is_named(row):
            return words > 0
        return words > 1 and not any(is_number(cells[j]) for j in numeric)

    start, end = 0, len(rows)
    while start < end and (is_named(rows[start]) or has_words(rows[start])):
        start += 1
    while start < end and is_named(rows[end - 1]):
        end -= 1
    found = [row for row in (*rows[:start], *rows[end:]) if has_words(row)]
    return found if len(found) < len(rows) else []


def is_classes(cells: Sequence[str]) -> bool:
    """Whether a few words repeat, as the classes of samples do."""
    counts = Counter(filter(None, cells))
    repeated = [word for word, n in counts.items() if n > 1 and not UNIT.fullmatch(word)]
    return len(counts) <= len(cells) / 3 and len(repeated) >= max(2, len(counts) / 2)


def is_text(cells: Sequence[str]) -> bool:
    """Whether most cells are words."""
    return 2 * sum(map(is_word, cells)) > sum(map(bool, cells))


def as_text(values: Any) -> list[str]:
    return [_as_text(value) for value in values]


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value)
    if np.ndim(value) == 0 and pd.isna(value):
        return ""
    return tidy(str(value)).removesuffix(".0" if isinstance(value, float) else "")
