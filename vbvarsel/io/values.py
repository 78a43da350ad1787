"""Turn cells of text into numbers, and find the words among them."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats, Mask
from vbvarsel.io.cells import MISSING, NumberStyle, tidy
from vbvarsel.io.request import Request

BLOCK_CELLS = 2**19
MIN_BLOCK_ROWS = 250  # pandas pays for each column of each block
# Rounding every last bit correctly takes twice as long, so larger tables are read as pandas does.
EXACT_CELLS = 2**20
SINGLE_CELLS = 2**23
PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
# From 3.1, pandas is exact by default and deprecates the option.
EXACT_PARSER: dict[str, Any] = {"float_precision": "round_trip"} if PANDAS_VERSION < (3, 1) else {}
USUAL_MISSING = sorted(
    {form(word) for word in MISSING for form in (str.lower, str.upper)} | {"NaN"}
)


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
