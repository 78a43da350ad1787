"""Categorical columns, which hold the codes 0, 1, ... of their levels."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.interface import Measurements
from vbvarsel.auto.likelihoods.binary import Flags
from vbvarsel.auto.likelihoods.nominal import Indicators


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
    """Any two levels lie two standard deviations apart, the most at which they make one hump."""
    return Measurements(values, np.ones_like(values))
