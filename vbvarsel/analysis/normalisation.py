"""Put samples on one scale: by their ranks, or by size factors for counts."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import ndtri
from scipy.stats import rankdata

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import column_blocks

ENOUGH_GENES = 100  # for a median that a subtype's markers cannot move
DETECTED_PER_POOL = 10  # in the median sample, so that even a shallow one has few empty pools


def _levels(n: int) -> Floats:
    return (np.arange(n) + 0.5) / n


def quantiles_of(X: Floats, at_most: int) -> Floats:
    """Evenly spaced quantiles, levels x variables. Those of an empty column are NaN."""
    levels = _levels(min(len(X), at_most))[:, None]
    quantiles = np.empty((len(levels), X.shape[1]))
    for columns in column_blocks(*X.shape):
        ordered = np.sort(X[:, columns], axis=0)  # NaN last
        last = np.maximum((~np.isnan(ordered)).sum(axis=0) - 1, 0)
        place = np.clip((levels * (last + 1) - 0.5).round(9), 0, last)
        low = np.take_along_axis(ordered, np.floor(place).astype(int), 0)
        high = np.take_along_axis(ordered, np.ceil(place).astype(int), 0)
        quantiles[:, columns] = low + place % 1 * (high - low)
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


@dataclass(frozen=True)
class SizeReference:
    """The counts of a typical sample, against which any other is scaled.

    As in DESeq2, these are the geometric means of the genes that every sample has. Where zeros
    leave too few of those, genes of similar abundance are summed, and these pools are used instead.
    """

    genes: list[str]
    counts: Floats
    pools: Integers

    @classmethod
    def learn(cls, counts: pd.DataFrame) -> Self:
        X = counts.fillna(0).to_numpy()
        X = X[X.any(axis=1)]
        n_detecting = np.count_nonzero(X, axis=0)
        genes = np.flatnonzero(n_detecting == len(X))
        if len(genes) >= min(ENOUGH_GENES, np.count_nonzero(n_detecting) / 2):
            typical = np.exp(np.log(X[:, genes], dtype=np.float64).mean(axis=0))
            return cls(list(counts.columns[genes]), typical, np.arange(len(genes)))
        abundance = X.sum(axis=0, dtype=np.float64)
        genes = np.argsort(-abundance, kind="stable")[: np.count_nonzero(n_detecting)]
        detected = np.cumsum(n_detecting[genes]) / len(X)
        pools = np.unique(detected // DETECTED_PER_POOL, return_inverse=True)[1]
        return cls(list(counts.columns[genes]), abundance[genes] / len(X), pools)

    def size_factors(self, counts: pd.DataFrame) -> "pd.Series[float]":
        """About 1 for a typical sample. A gene that is absent or missing is left out."""
        X = counts.reindex(columns=self.genes).to_numpy(np.float64)
        members = csr_array((np.ones(len(self.pools)), (np.arange(len(self.pools)), self.pools)))
        found, typical = np.nan_to_num(X) @ members, (~np.isnan(X) * self.counts) @ members
        with np.errstate(divide="ignore", invalid="ignore"):
            median = np.exp(pd.DataFrame(np.log(found / typical)).T.median().to_numpy())
            overall = found.sum(axis=1) / typical.sum(axis=1)
        return pd.Series(np.where(median > 0, median, overall), counts.index)
