"""Turn the cells of a table into numbers, and find the words among them."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats, Mask
from vbvarsel.io.cells import MISSING, NumberStyle, number_style
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.request import Request

BLOCK_CELLS = 2**19
MIN_BLOCK_ROWS = 250  # pandas pays for each column of each block
# Rounding every last bit correctly takes twice as long, so larger tables are read as pandas does.
EXACT_CELLS = 2**20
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


def parse_values(grid: Grid, columns: Sequence[int], request: Request) -> Values:
    """The given columns, in the file's order. The rows all have one width."""
    shape = len(grid.rows), len(columns)
    values = Values(np.empty(shape, order="F"), np.zeros(shape, dtype=bool))
    if not columns:
        return values
    style = number_style(_probe(grid, columns), grid.delimiter, request)
    parse = lru_cache(2**16)(style.parse)
    step = max(MIN_BLOCK_ROWS, BLOCK_CELLS // grid.rows[0].width)
    for start in range(0, len(grid.rows), step):
        rows, block = grid.rows[start : start + step], slice(start, start + step)
        frame = _read_block(rows, style, exact=values.numbers.size <= EXACT_CELLS)
        is_numeric = np.array([dtype.kind in "iuf" for dtype in frame.dtypes])[columns]
        fast, slow = np.flatnonzero(is_numeric), np.flatnonzero(~is_numeric)
        values.numbers[block, fast] = frame.iloc[:, np.take(columns, fast)].to_numpy(np.float64)
        # What pandas could not read may still be numbers, spelled in a way it does not know.
        others = [columns[k] for k in slow.tolist()]
        for i, row in enumerate(rows if others else (), start):
            cells = row.text.split("\t", others[-1] + 1)
            parsed = [parse(cells[j]) for j in others]
            values.numbers[i, slow] = np.array(parsed, dtype=np.float64)
            values.words[i, slow] = [number is None for number in parsed]
    return values


def _probe(grid: Grid, columns: Sequence[int]) -> Iterator[tuple[str, str]]:
    some = spread(columns, 100)
    for row in spread(grid.rows, 100):
        cells = row.text.split("\t")
        yield from ((grid.place(row, j), cells[j]) for j in some)


def _read_block(rows: list[Row], style: NumberStyle, *, exact: bool) -> pd.DataFrame:
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO("\n".join([*(row.text for row in rows), ""]).encode(errors="replace")),
        sep="\t",
        lineterminator="\n",
        header=None,
        quoting=csv.QUOTE_NONE,
        skip_blank_lines=False,
        decimal=style.decimal,
        keep_default_na=False,
        na_values=USUAL_MISSING,
        low_memory=False,
        **(EXACT_PARSER if exact and style.decimal == "." else {}),
    )
    return frame
