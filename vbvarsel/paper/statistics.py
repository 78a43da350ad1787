"""Sufficient statistics of a soft clustering, and the passes over the data that make them.

Arrays indexed by cluster have it first (K x J, K x N): sums over k then run along contiguous rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from vbvarsel._helpers.arrays import Floats, Integers, Mask

# [X X²] is kept up to this size. Beyond it, each pass rebuilds it block by block in cache.
STORED_BYTES = 2**27
BLOCK_BYTES = 2**20
MIN_BLOCK_ROWS = 128  # with fewer, BLAS spends its time packing the other operand
# BLAS works on this many clusters at once, and takes longer over a remainder than a full set.
KERNEL_ROWS = 4
# Responsibilities stay above exp(-60): too small to matter, and far from the slow subnormals.
LOG_FLOOR = -60.0


@dataclass(frozen=True)
class Statistics:
    count: Floats  # N_k, K x 1
    total: Floats  # sum_n r_nk x_nj, K x J
    squares: Floats  # sum_n r_nk x_nj², K x J

    @classmethod
    def from_product(cls, r: Floats, product: Floats) -> Self:
        """From K x N responsibilities and their product with [X X²]."""
        product = product.astype(np.float64, copy=False)
        n_variables = product.shape[1] // 2
        count = r.sum(axis=1, keepdims=True, dtype=np.float64)
        return cls(count, product[:, :n_variables], product[:, n_variables:])

    def of_variables(self, keep: Mask | Integers) -> Self:
        return replace(self, total=self.total[:, keep], squares=self.squares[:, keep])


def normalise(log_rho: Floats) -> tuple[Floats, float]:
    """Responsibilities from K x N log weights, which are overwritten, and their entropy."""
    log_rho -= log_rho.max(axis=0)
    np.maximum(log_rho, LOG_FLOOR, out=log_rho)
    r = np.exp(log_rho)
    norm = r.sum(axis=0)
    r /= norm
    return r, float(np.log(norm).sum(dtype=np.float64)) - float(np.vdot(r, log_rho))


def row_blocks(n_rows: int, row_bytes: int) -> list[slice]:
    """Runs of rows that fit in cache, or for very long rows at most a quarter of them."""
    step = max(1, min(MIN_BLOCK_ROWS, n_rows // 4), BLOCK_BYTES // max(row_bytes, 1))
    return [slice(start, min(start + step, n_rows)) for start in range(0, n_rows, step)]


def column_moments(X: Floats) -> tuple[Floats, Floats]:
    """Column means and variances in float64, with no copy of X. A constant column gets 0."""
    n_samples, n_variables = X.shape
    mean = X.mean(axis=0, dtype=np.float64)
    squares = np.zeros(n_variables)
    for rows in row_blocks(n_samples, 8 * n_variables):
        centred = X[rows] - mean
        squares += np.einsum("nj,nj->j", centred, centred)
    variance = squares / n_samples
    # Rounding in the mean gives a constant column a tiny variance: look at those again.
    suspects = np.flatnonzero(np.sqrt(variance) <= 1e-9 * np.abs(mean))
    variance[suspects[np.ptp(X[:, suspects], axis=0) == 0]] = 0.0
    return mean, variance


@dataclass(frozen=True)
class Design:
    """The matrix [X X²] of some columns of the data, centred and perhaps scaled.

    Centring keeps the variances, which are differences of these sums, accurate.
    """

    X: Floats
    columns: Integers  # increasing
    centre: Floats  # one per entry of `columns`
    scale: Floats | None = None
    dtype: DTypeLike = np.float64

    def of_variables(self, keep: Mask | Integers) -> Self:
        scale = None if self.scale is None else self.scale[keep]
        return replace(self, columns=self.columns[keep], centre=self.centre[keep], scale=scale)

    def statistics(self, r: Floats) -> Statistics:
        r = r.astype(self.dtype, copy=False)
        product = np.zeros((len(r), 2 * len(self.columns)))
        for rows, block in self.blocks():
            product += r[:, rows] @ block
        return Statistics.from_product(r, product)

    def assign(self, weights: Floats, bias: Floats) -> tuple[Floats, float, Statistics]:
        """Responsibilities for ln rho = weights [X X²]' + bias, their entropy and statistics.

        One pass does both products, the second while the block is still in cache.
        """
        K = len(weights)
        padded = np.zeros((K + -K % KERNEL_ROWS, weights.shape[1]), dtype=self.dtype)
        padded[:K] = weights
        r = np.zeros((len(padded), len(self.X)), dtype=self.dtype)
        entropy = 0.0
        product: Floats | None = None
        for rows, block in self.blocks():
            log_rho = (padded @ block.T)[:K]
            log_rho += bias
            r[:K, rows], block_entropy = normalise(log_rho)
            entropy += block_entropy
            if product is None:
                product = (r[:, rows] @ block).astype(np.float64, copy=False)
            else:
                product += r[:, rows] @ block
        assert product is not None
        return r[:K], entropy, Statistics.from_product(r[:K], product[:K])

    def project(self, weights: Floats) -> Floats:
        """weights [X X²]', K x N."""
        return np.hstack([weights @ block.T for _, block in self.blocks()])

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        """Rows of [X X²]. A block is valid until the next is asked for."""
        if len(self.X) * self._row_bytes <= STORED_BYTES:
            yield slice(None), self._stored
            return
        for rows in row_blocks(len(self.X), self._row_bytes):
            yield rows, self._fill(rows, self._buffer[: rows.stop - rows.start])

    @cached_property
    def _row_bytes(self) -> int:
        return 2 * len(self.columns) * np.dtype(self.dtype).itemsize

    @cached_property
    def _buffer(self) -> Floats:
        n_rows = row_blocks(len(self.X), self._row_bytes)[0].stop
        return np.empty((n_rows, 2 * len(self.columns)), dtype=self.dtype)

    @cached_property
    def _stored(self) -> Floats:
        stored = np.empty((len(self.X), 2 * len(self.columns)), dtype=self.dtype)
        for rows in row_blocks(len(self.X), self._row_bytes):
            self._fill(rows, stored[rows])
        return stored

    def _fill(self, rows: slice, block: Floats) -> Floats:
        n_variables = len(self.columns)
        x = self.X[rows]
        if n_variables < x.shape[1]:
            x = x.take(self.columns, axis=1)
        linear = block[:, :n_variables]
        np.subtract(x, self.centre, out=linear)
        if self.scale is not None:
            linear /= self.scale
        np.square(linear, out=block[:, n_variables:])
        return block
