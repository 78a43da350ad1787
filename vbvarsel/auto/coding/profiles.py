"""Profiles: the shape of each sample across the most variable of many measurements in one unit.

Subtypes move a few variables far, while technical factors move thousands a little, and shift or
stretch whole samples. So the variables that reach furthest are kept, on their common scale, and
each sample loses its level and its length.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.interface import Measurements
from vbvarsel.auto.constants import SATURATION
from vbvarsel.auto.likelihoods.gaussian import Scores
from vbvarsel.auto.products import as_rows, column_chunks


@dataclass(frozen=True)
class Profiles:
    columns: Integers
    centre: Floats  # of the values
    level_share: float  # of their variance that is the samples' levels
    limit: float  # of a deviation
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
        return np.asarray(
            np.where(np.isnan(shapes := self._centred(X)), 0, shapes) * np.sqrt(len(self.columns))
        )

    def measurements(self, X: Floats) -> Measurements:
        """Only levelled: a limit or a common length would make two humps of one strong factor."""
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
    as much as a gain. The samples are levelled first.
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

    A short signature of markers that are all high then reads as a subtype, not as a high level.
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
    if (gaps := np.isnan(squares)).any():
        squares[gaps] = np.where(np.isnan(deviations[gaps]), variance, deviations[gaps] ** 2).sum(1)
    return np.asarray(deviations / np.sqrt(np.maximum(squares, 1e-24))[:, None])
