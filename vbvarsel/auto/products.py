"""Matrix products and passes over the data, in pieces that fit in cache."""

import numpy as np

from vbvarsel.arrays import Floats, Integers

BLOCK_CELLS = 2**17
CHUNK_CELLS = 2**19  # columns are copied out of the data this many cells at a time
CHUNK_COLUMNS = 32  # fewer would waste most of each cache line of a tall matrix


def over_samples(weights: Floats, cells: Floats) -> Floats:
    """weights @ cells, K x J, computed in the precision of the cells and returned in float64."""
    weights = weights.astype(cells.dtype, copy=False)
    total = np.zeros((len(weights), cells.shape[1]), dtype=cells.dtype)
    for rows in _row_blocks(cells, len(weights)):
        total += weights[:, rows] @ cells[rows]
    return total.astype(np.float64, copy=False)


def over_variables(weights: Floats, cells: Floats) -> Floats:
    """weights @ cells', K x N, likewise."""
    weights = weights.astype(cells.dtype, copy=False)
    total = np.empty((len(weights), len(cells)))
    for rows in _row_blocks(cells, len(weights)):
        total[:, rows] = (cells[rows] @ weights.T).T
    return total


def column_chunks(n_columns: int, n_rows: int) -> list[slice]:
    step = max(CHUNK_COLUMNS, CHUNK_CELLS // n_rows)
    return [slice(start, start + step) for start in range(0, n_columns, step)]


def as_rows(X: Floats, columns: Integers) -> Floats:
    """A copy of some columns, one in each row."""
    if len(columns) and (np.diff(columns) == 1).all():  # a slice is copied several times faster
        return np.array(X[:, columns[0] : columns[-1] + 1].T, order="C")
    return np.array(X[:, columns].T, order="C")


def _row_blocks(cells: Floats, n_clusters: int) -> list[slice]:
    """With few clusters BLAS spends its time repacking the cells, unless they come in blocks."""
    step = max(4, BLOCK_CELLS // max(cells.shape[1], 1)) if n_clusters <= 6 else len(cells)
    return [slice(start, start + step) for start in range(0, len(cells), step)]
