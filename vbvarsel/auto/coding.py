"""Encode the values for the mixture, in the same way for fitted and new samples.

Numbers become normal scores (`Ranks`) or `Profiles`. Categories become indicators (`Binary` and
`Nominal`).
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import ndtri
from scipy.stats import rankdata

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto.constants import ENOUGH_SAMPLES, SATURATION
from vbvarsel.auto.likelihoods import Block, Flags, Indicators, Scores
from vbvarsel.auto.linear_algebra import as_rows, column_chunks


class Measurements(NamedTuple):
    """Samples x variables, with NaN for a missing cell. A typical variable has variance 1.

    A tied or categorical value stands for a range, which has `tie_variance`. That keeps the step
    from one level of a single variable to the next from passing as a gap.
    """

    values: Floats
    tie_variance: Floats

    @classmethod
    def of_ranks(cls, values: Floats) -> "Measurements":
        """Normal scores would stretch the clusters at either end, and so narrow their gaps."""
        low, high = (rankdata(values, end, axis=0, nan_policy="omit") for end in ("min", "max"))
        n = np.maximum(np.count_nonzero(~np.isnan(values), axis=0), 1)
        middle, width = (low + high - 1 - n) / (2 * n), (high - low) / n
        # Even ranks have variance 1/12, and neighbouring ties lie two standard deviations apart.
        return cls(np.sqrt(12) * middle, 12 * (width / 2) ** 2)


class Coder(Protocol):
    @property
    def columns(self) -> Integers: ...

    def encode(self, X: Floats, dtype: DTypeLike) -> Block: ...


@dataclass(frozen=True)
class Ranks:
    """Normal scores: each variable's ranks, mapped to a standard normal.

    A value stands for the slice of N(0, 1) between its lowest and highest rank, and enters the
    model through that slice's first two moments. Ties thus keep their spread, and no cluster can
    collapse onto a repeated value.
    """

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
        if varying.all():
            return cls(columns, quantiles)
        return cls(columns[varying], quantiles[varying])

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
    if (incomplete := np.isnan(ordered[:, -1])).any():
        sizes[incomplete] = np.count_nonzero(~np.isnan(ordered[incomplete]), axis=1)
    moments = np.zeros((2, *values.shape), dtype=np.float32)
    for size in np.unique(sizes[sizes > 0]):
        rows, ranks = np.flatnonzero(sizes == size), np.arange(size)
        moments[:, rows, :size] = np.array(_moments_between(ranks, ranks + 1, size))[:, None]
        tied = rows[(ordered[rows, 1:size] == ordered[rows, : size - 1]).any(axis=1)]
        moments[:, tied, :size] = _moments_between(*_runs(ordered[tied, :size]), size)
    mean, square = np.empty_like(moments)
    mean.ravel()[places], square.ravel()[places] = moments
    observed = np.float32(1) - np.isnan(values).T if incomplete.any() else None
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


@dataclass(frozen=True)
class Profiles:
    """The shape of each sample across the most variable of many measurements in one unit.

    Subtypes shift a few variables a lot, while technical factors shift thousands a little, and
    shift or stretch whole samples. So the variables with the largest spread are kept, on their
    common scale. Each sample's level (its mean) is subtracted, and it is scaled to length 1.
    """

    columns: Integers
    centre: Floats  # of the values
    level_share: float  # the share of their variance that the samples' levels explain
    limit: float  # at which a deviation levels off
    deviation_mean: Floats
    deviation_variance: Floats
    mean: Floats  # of the profiles
    sd: Floats

    @classmethod
    def learn(cls, X: Floats, columns: Integers) -> Self:
        values = X[:, columns].astype(np.float64)
        missing = np.isnan(values)
        values = values[~missing.all(axis=1)]
        mean, var = (np.nanmean, np.nanvar) if missing.any() else (np.mean, np.var)  # for speed
        centre = mean(values, axis=0)
        values -= centre
        level_share = float(mean(values, axis=1).var() / var(values))
        values -= _levels(values, level_share)
        limit = SATURATION * max(float(np.sqrt(var(values))), np.finfo(float).tiny)
        deviations = np.tanh(values / limit)
        moments = mean(deviations, axis=0), var(deviations, axis=0)
        shapes = _unit_length(deviations - moments[0], moments[1])
        sd = np.maximum(np.sqrt(var(shapes, axis=0)), 1e-12)
        return cls(columns, centre, level_share, limit, *moments, mean(shapes, axis=0), sd)

    def encode(self, X: Floats, dtype: DTypeLike) -> Scores:
        scores = self._centred(X) / self.sd
        missing = np.isnan(scores)
        mean = np.where(missing, 0, scores).astype(dtype, order="C")
        return Scores(mean, mean**2, (~missing).astype(dtype) if missing.any() else None)

    def positions(self, X: Floats) -> Floats:
        shapes = self._centred(X)
        return np.asarray(np.where(np.isnan(shapes), 0, shapes) * np.sqrt(len(self.columns)))

    def measurements(self, X: Floats) -> Measurements:
        """Only the level is removed: limiting or scaling would make one strong factor bimodal."""
        values = self._levelled(X) * SATURATION / self.limit
        return Measurements(values, np.broadcast_to(0.0, values.shape))

    def _levelled(self, X: Floats) -> Floats:
        values = X.take(self.columns, axis=1) - self.centre
        return np.asarray(values - _levels(values, self.level_share))

    def _centred(self, X: Floats) -> Floats:
        deviations = np.tanh(self._levelled(X) / self.limit) - self.deviation_mean
        return np.asarray(_unit_length(deviations, self.deviation_variance) - self.mean)


def one_sided_spread(X: Floats, columns: Integers) -> Floats:
    """Each variable's squared distances from its median, summed on whichever side has more.

    A subtype, however rare, pulls a marker one way, while noise spreads it both ways. A loss counts
    as much as a gain. Each sample's level is subtracted first.
    """
    chunks = [columns[chunk] for chunk in column_chunks(len(columns), len(X))]
    total, count = np.zeros((2, len(X)))
    for chunk in chunks:
        values = as_rows(X, chunk)
        complete = not np.isnan(values).any()
        values -= (np.mean if complete else np.nanmean)(values, axis=1, keepdims=True)
        total += (np.sum if complete else np.nansum)(values, axis=0)
        count += len(chunk) if complete else np.count_nonzero(~np.isnan(values), axis=0)
    level, spreads = total / np.maximum(count, 1), []
    for chunk in chunks:
        ordered = as_rows(X, chunk)
        ordered -= level.astype(ordered.dtype)
        ordered.sort(axis=1)
        last = np.count_nonzero(~np.isnan(ordered), axis=1, keepdims=True) - 1
        middle = np.take_along_axis(ordered, np.hstack([last // 2, (last + 1) // 2]), axis=1)
        ordered -= middle.mean(axis=1, keepdims=True)
        sides = (side(ordered, 0) for side in (np.fmax, np.fmin))
        spreads.append(np.maximum(*(np.einsum("jn,jn->j", side, side) for side in sides)))
    return np.concatenate(spreads)


def _levels(centred: Floats, level_share: float) -> Floats:
    """Each sample's mean, with a missing cell at what the sample's observed cells predict.

    A short signature of markers that are all high is then taken as a subtype, not as a high level.
    """
    if not np.isnan(mean := centred.mean(axis=1, keepdims=True)).any():
        return np.asarray(mean)
    observed = np.count_nonzero(~np.isnan(centred), axis=1, keepdims=True)
    mean = np.nansum(centred, axis=1, keepdims=True) / np.maximum(observed, 1)
    share = observed / centred.shape[1]
    return np.asarray(mean * (share + (1 - share) * level_share))


def _unit_length(deviations: Floats, variance: Floats) -> Floats:
    """Each sample divided by its length, in which a missing cell has its usual size."""
    squares = np.einsum("nj,nj->n", deviations, deviations)
    if (incomplete := np.isnan(squares)).any():
        squares[incomplete] = np.where(
            np.isnan(deviations[incomplete]), variance, deviations[incomplete] ** 2
        ).sum(1)
    return np.asarray(deviations / np.sqrt(np.maximum(squares, 1e-24))[:, None])


@dataclass(frozen=True)
class Binary:
    columns: Integers
    frequency: Floats

    @classmethod
    def learn(cls, X: Floats, columns: Integers) -> Self:
        return cls(columns, np.nanmean(X[:, columns], axis=0, dtype=np.float64))

    def encode(self, X: Floats, dtype: DTypeLike) -> Flags:
        codes = np.ascontiguousarray(X[:, self.columns])
        return Flags((codes == 1).astype(dtype), (codes == 0).astype(dtype), self.frequency)

    def measurements(self, X: Floats) -> Measurements:
        return _two_apart(2 * (X[:, self.columns] - self.frequency))


@dataclass(frozen=True)
class Nominal:
    columns: Integers
    frequency: Floats  # of every level of every column
    n_levels: Integers

    @classmethod
    def learn(cls, X: Floats, columns: Integers) -> Self:
        counts = [np.bincount(codes[~np.isnan(codes)].astype(np.intp)) for codes in X[:, columns].T]
        frequency = np.concatenate([count / count.sum() for count in counts])
        return cls(columns, frequency, np.array([len(count) for count in counts]))

    def encode(self, X: Floats, dtype: DTypeLike) -> Indicators:
        levels = np.concatenate([np.arange(n) for n in self.n_levels])
        cells = (self._codes(X) == levels).astype(dtype, order="C")
        return Indicators(cells, self.frequency, self.n_levels)

    def measurements(self, X: Floats) -> Measurements:
        centred = self.encode(X, np.float64).cells - self.frequency
        return _two_apart(np.where(np.isnan(self._codes(X)), np.nan, np.sqrt(2) * centred))

    def _codes(self, X: Floats) -> Floats:
        return X[:, self.columns.repeat(self.n_levels)]


def _two_apart(values: Floats) -> Measurements:
    """Any two levels lie two standard deviations apart, the most that is still unimodal."""
    return Measurements(values, np.ones_like(values))
