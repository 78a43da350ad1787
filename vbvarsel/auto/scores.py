"""Normal scores: each variable's ranks, mapped to a standard normal.

A value stands for the slice of N(0, 1) between its lowest and highest rank, and enters the model
through that slice's first two moments. Ties thus keep their spread, and no cluster can collapse
onto a repeated value.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import ndtri

from vbvarsel.arrays import Floats, Integers, Mask

MAX_QUANTILES = 1000
BLOCK_CELLS = 2**17
CHUNK_CELLS = 2**22  # columns are copied out of the data this many cells at a time


@dataclass(frozen=True)
class Scores:
    """Three N x J arrays, each 0 at a missing cell."""

    mean: Floats
    square: Floats
    observed: Floats | None  # None if no cell is missing

    def __len__(self) -> int:
        return len(self.mean)

    def of_samples(self, rows: Integers) -> Self:
        observed = None if self.observed is None else self.observed[rows]
        return type(self)(self.mean[rows], self.square[rows], observed)

    def of_variables(self, keep: Mask | Integers) -> Self:
        observed = None if self.observed is None else self.observed[:, keep]
        return type(self)(self.mean[:, keep], self.square[:, keep], observed)

    def sum_over_samples(self, weights: Floats) -> Floats:
        """K x N weights summed over each variable's observed cells: K x J, or K x 1 if all are."""
        if self.observed is None:
            return np.asarray(weights.sum(axis=1, keepdims=True))
        return over_samples(weights, self.observed)

    def sum_over_variables(self, weights: Floats) -> Floats:
        """K x J weights summed over each sample's observed cells: K x N, or K x 1 if all are."""
        if self.observed is None:
            return np.asarray(weights.sum(axis=1, keepdims=True))
        return over_variables(weights, self.observed)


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


def column_quantiles(X: Floats) -> Floats:
    """Each column's sorted values, thinned evenly if many: J x M, with NaN after the last."""
    size = min(len(X), MAX_QUANTILES)
    quantiles = np.empty((X.shape[1], size))
    for chunk in _chunks(X.shape[1], len(X)):
        values = np.array(X[:, chunk].T, order="C")
        values.sort(axis=1)
        n_observed = np.count_nonzero(~np.isnan(values), axis=1, keepdims=True)
        ranks = (np.arange(size) + 0.5) * np.maximum(n_observed / size, 1.0)
        quantiles[chunk] = np.take_along_axis(values, ranks.astype(np.intp), axis=1)
    return quantiles


def varying_columns(quantiles: Floats) -> Integers:
    return np.flatnonzero((quantiles > quantiles[:, :1]).any(axis=1))


def normal_scores(
    X: Floats, quantiles: Floats, columns: Integers, dtype: DTypeLike = np.float64
) -> Scores:
    """The scores of some columns of X, ranked among those columns' `quantiles`."""
    mean = np.empty((len(X), len(columns)), dtype=dtype)
    square = np.empty_like(mean)
    observed = None
    sizes = np.count_nonzero(~np.isnan(quantiles), axis=1)
    tables = {size: _partial_moments(size) for size in np.unique(sizes[columns])}
    for chunk in _chunks(len(columns), len(X)):
        values = np.array(X[:, columns[chunk]].T, dtype=np.float64, order="C")
        first, second = np.empty((2, *values.shape), dtype=dtype)
        for row, j in enumerate(columns[chunk]):
            first[row], second[row] = _slice_moments(
                values[row], quantiles[j, : sizes[j]], *tables[sizes[j]]
            )
        if (missing := np.isnan(values)).any():
            first[missing] = second[missing] = 0.0
            observed = np.ones_like(mean) if observed is None else observed
            observed[:, chunk] = ~missing.T
        mean[:, chunk], square[:, chunk] = first.T, second.T
    return Scores(mean, square, observed)


def _row_blocks(cells: Floats, n_clusters: int) -> list[slice]:
    """With few clusters BLAS spends its time repacking the cells, unless they come in blocks."""
    step = max(4, BLOCK_CELLS // max(cells.shape[1], 1)) if n_clusters <= 6 else len(cells)
    return [slice(start, start + step) for start in range(0, len(cells), step)]


def _chunks(n_columns: int, n_rows: int) -> list[slice]:
    step = max(1, CHUNK_CELLS // n_rows)
    return [slice(start, start + step) for start in range(0, n_columns, step)]


def _partial_moments(n_slices: int) -> tuple[Floats, Floats]:
    """The integrals of z and z² over the lowest 0, 1, ... equal slices of N(0, 1)."""
    mass = np.arange(n_slices + 1) / n_slices
    edge = ndtri(mass).clip(-40, 40)
    density = np.exp(-(edge**2) / 2) / np.sqrt(2 * np.pi)
    return -density, mass - edge * density


def _slice_moments(
    values: Floats, quantiles: Floats, first: Floats, second: Floats
) -> tuple[Floats, Floats]:
    size = len(quantiles)
    order = values.argsort()  # sorted values are several times faster to look up
    low, high = np.empty((2, len(values)), dtype=np.intp)
    low[order] = quantiles.searchsorted(ordered := values[order], "left")
    high[order] = quantiles.searchsorted(ordered, "right")
    # A value that equals no quantile shares the slices of its neighbours.
    between = low == high
    low, high = np.maximum(low - between, 0), np.minimum(high + between, size)
    mass = (high - low) / size
    return (first[high] - first[low]) / mass, (second[high] - second[low]) / mass
