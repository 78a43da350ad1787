"""Normal scores: each variable's ranks, mapped to a standard normal.

A value stands for the slice of N(0, 1) between its lowest and highest rank, and enters the model
through that slice's first two moments. Ties thus keep their spread, and no cluster can collapse
onto a repeated value.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import ndtri

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.constants import ENOUGH_SAMPLES
from vbvarsel.auto.likelihoods.gaussian import Scores
from vbvarsel.auto.products import as_rows, column_chunks


@dataclass(frozen=True)
class Ranks:
    columns: Integers
    quantiles: Floats  # each column's sorted values, thinned if many, with NaN after the last

    @classmethod
    def learn(cls, X: Floats, columns: Integers) -> Self:
        size = min(len(X), ENOUGH_SAMPLES)
        quantiles = np.empty((len(columns), size))
        for chunk in column_chunks(len(columns), len(X)):
            values = as_rows(X, columns[chunk])
            values.sort(axis=1)
            n_observed = np.count_nonzero(~np.isnan(values), axis=1, keepdims=True)
            ranks = (np.arange(size) + 0.5) * np.maximum(n_observed / size, 1.0)
            quantiles[chunk] = np.take_along_axis(values, ranks.astype(np.intp), axis=1)
        # A variable whose other values are too rare to survive the thinning has no ranks.
        varying = (quantiles > quantiles[:, :1]).any(axis=1)
        return (
            cls(columns, quantiles) if varying.all() else cls(columns[varying], quantiles[varying])
        )

    def encode(self, X: Floats, dtype: DTypeLike) -> Scores:
        mean = np.empty((len(X), len(self.columns)), dtype=dtype)
        square = np.empty_like(mean)
        observed = None
        sizes = np.count_nonzero(~np.isnan(self.quantiles), axis=1)
        for chunk in column_chunks(len(self.columns), len(X)):
            values = np.array(X[:, self.columns[chunk]].T, dtype=np.float64, order="C")
            missing = np.isnan(values)
            first, second = np.zeros((2, *values.shape), dtype=dtype)
            for row in np.flatnonzero(~missing.all(axis=1)):
                j = chunk.start + row
                first[row], second[row] = _slice_moments(values[row], self.quantiles[j, : sizes[j]])
            if missing.any():
                first[missing] = second[missing] = 0.0
                observed = np.ones_like(mean) if observed is None else observed
                observed[:, chunk] = ~missing.T
            mean[:, chunk], square[:, chunk] = first.T, second.T
        return Scores(mean, square, observed)


def normal_scores(X: Floats, columns: Integers) -> Scores:
    """The scores of the fitted samples, without the quantiles that new samples would need.

    One sort gives every rank, which is several times faster than looking each value up.
    """
    values, N = as_rows(X, columns), len(X)
    places = values.argsort(axis=1)
    places += N * np.arange(len(values))[:, None]
    ordered = values.ravel()[places]
    sizes = np.full(len(values), N)
    if (gaps := np.isnan(ordered[:, -1])).any():
        sizes[gaps] = np.count_nonzero(~np.isnan(ordered[gaps]), axis=1)
    moments = np.zeros((2, *values.shape), dtype=np.float32)
    for size in np.unique(sizes[sizes > 0]):
        rows, ranks = np.flatnonzero(sizes == size), np.arange(size)
        moments[:, rows, :size] = np.array(_moments_between(ranks, ranks + 1, size))[:, None]
        tied = rows[(ordered[rows, 1:size] == ordered[rows, : size - 1]).any(axis=1)]
        moments[:, tied, :size] = _moments_between(*_runs(ordered[tied, :size]), size)
    mean, square = np.empty_like(moments)
    mean.ravel()[places], square.ravel()[places] = moments
    observed = np.float32(1) - np.isnan(values).T if gaps.any() else None
    return Scores(mean.T, square.T, observed)


def _runs(ordered: Floats) -> tuple[Integers, Integers]:
    """Where each value's run of equal values starts and ends, in sorted rows."""
    low = np.tile(np.arange(ordered.shape[1]), (len(ordered), 1))
    high, tied = low + 1, ordered[:, 1:] == ordered[:, :-1]
    low[:, 1:][tied], high[:, :-1][tied] = 0, ordered.shape[1]
    return np.maximum.accumulate(low, 1), np.minimum.accumulate(high[:, ::-1], 1)[:, ::-1]


@lru_cache(ENOUGH_SAMPLES)
def _partial_moments(n_slices: int) -> tuple[Floats, Floats]:
    """The integrals of z and z² over the lowest 0, 1, ... equal slices of N(0, 1)."""
    mass = np.arange(n_slices + 1) / n_slices
    edge = ndtri(mass).clip(-40, 40)
    density = np.exp(-(edge**2) / 2) / np.sqrt(2 * np.pi)
    return -density, mass - edge * density


def _moments_between(low: Integers, high: Integers, n_slices: int) -> tuple[Floats, Floats]:
    first, second = _partial_moments(n_slices)
    mass = (high - low) / n_slices
    return (first[high] - first[low]) / mass, (second[high] - second[low]) / mass


def _slice_moments(values: Floats, quantiles: Floats) -> tuple[Floats, Floats]:
    size = len(quantiles)
    order = values.argsort()  # sorted values are several times faster to look up
    low, high = np.empty((2, len(values)), dtype=np.intp)
    low[order] = quantiles.searchsorted(ordered := values[order], "left")
    high[order] = quantiles.searchsorted(ordered, "right")
    # A value that equals no quantile shares the slices of its neighbours.
    between = low == high
    return _moments_between(np.maximum(low - between, 0), np.minimum(high + between, size), size)
