"""Cells under a header: what every format of tables is turned into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
import pandas as pd

from vbvarsel.arrays import with_plain_nans
from vbvarsel.io.cells import is_word, tidy
from vbvarsel.io.request import Request
from vbvarsel.io.values import BLOCK_CELLS, Values, parse_cells, precision_for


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
    """A body under its headings, and what the format says about them."""

    body: Body
    headings: list[str]
    samples_in: str | None = None
    id_column: int | None = None
    measured: Sequence[int] | None = None  # where the format says which columns hold values
    annotation_rows: list[tuple[str, list[str]]] = field(default_factory=list)  # full width
    annotation_columns: list[tuple[str, list[str]]] = field(default_factory=list)
    described: frozenset[int] = frozenset()  # columns that are annotations, whatever they hold
    ignored_columns: frozenset[int] = frozenset()
    # Rows of words under the header, with the place of each. They are wrong if samples are rows.
    word_rows: list[tuple[str, list[str]]] = field(default_factory=list)

    def text(self, column: int) -> list[str]:
        return self.body.texts([column])[0]

    def probe(self, columns: Sequence[int], count: int = 30) -> list[list[str]]:
        """These columns of about `count` rows from all along the table."""
        rows = range(0, len(self.body), max(1, len(self.body) // count))
        return self.body.take(rows).texts(columns)


def as_text(values: Any) -> list[str]:
    return [_as_text(value) for value in values]


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value)
    if np.ndim(value) == 0 and pd.isna(value):
        return ""
    return tidy(str(value)).removesuffix(".0" if isinstance(value, float) else "")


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
            if isinstance(dtypes[k], pd.CategoricalDtype):  # its levels are no amounts
                values.numbers[:, k], values.words[:, k] = np.nan, [bool(cell) for cell in cells]
            else:
                values.numbers[:, k], values.words[:, k] = parse_cells(cells, request)
        return values


def is_text(cells: Sequence[str]) -> bool:
    """Whether most cells are words."""
    return 2 * sum(map(is_word, cells)) > sum(map(bool, cells))
