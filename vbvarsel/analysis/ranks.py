"""From values to their place in a distribution, and back. Missing cells stay missing."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from vbvarsel.analysis.moments import BLOCK_CELLS
from vbvarsel.arrays import Floats


def _levels(n: int) -> Floats:
    return (np.arange(n) + 0.5) / n


def quantiles_of(X: Floats, at_most: int) -> Floats:
    """Evenly spaced quantiles, levels x variables. Those of an empty column are NaN."""
    levels = _levels(min(len(X), at_most))[:, None]
    quantiles = np.empty((len(levels), X.shape[1]))
    for start in range(0, X.shape[1], step := max(1, BLOCK_CELLS // len(X))):
        ordered = np.sort(X[:, start : start + step], axis=0)  # NaN last
        last = np.maximum((~np.isnan(ordered)).sum(axis=0) - 1, 0)
        place = np.clip((levels * (last + 1) - 0.5).round(9), 0, last)
        low, high = (
            np.take_along_axis(ordered, f(place).astype(int), 0) for f in (np.floor, np.ceil)
        )
        quantiles[:, start : start + step] = low + place % 1 * (high - low)
    return quantiles


def normal_scores(X: Floats, quantiles: Floats) -> Floats:
    """The standard normal quantile at each value's place among `quantiles`."""
    places, levels = np.empty(X.shape), _levels(len(quantiles))
    is_rising = np.asarray((quantiles[1:] > quantiles[:-1]).all(axis=0))
    for j, (values, known) in enumerate(zip(X.T, quantiles.T, strict=True)):
        if is_rising[j]:
            places[:, j] = np.interp(values, known, levels)
            continue
        # Tied quantiles share the mean of their levels, as tied values share that of their ranks.
        distinct, group = np.unique(known, return_inverse=True)
        places[:, j] = np.interp(values, distinct, np.bincount(group, levels) / np.bincount(group))
    return np.where(np.isnan(X), np.nan, ndtri(places))


def own_levels(X: Floats) -> Floats:
    """Each value's place in its own column, between 0 and 1."""
    counts = np.maximum((~np.isnan(X)).sum(axis=0), 1)
    return np.asarray((rankdata(X, axis=0, nan_policy="omit") - 0.5) / counts)


def values_at(levels: Floats, quantiles: Floats) -> Floats:
    known = _levels(len(quantiles))
    values = np.empty(levels.shape)
    for j, wanted in enumerate(levels.T):
        values[:, j] = np.interp(wanted, known, quantiles[:, j])
    return values
