"""Categorical columns, which hold the codes 0, 1, ... of their levels."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from vbvarsel.arrays import Floats, Integers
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

    def positions(self, X: Floats) -> Floats:
        return np.nan_to_num(2 * (X[:, self.columns] - self.frequency))


@dataclass(frozen=True)
class Nominal:
    columns: Integers
    frequency: Floats  # of every level of every column
    n_levels: Integers

    @classmethod
    def learn(cls, X: Floats, columns: Integers) -> Self:
        counts = [np.bincount(own[~np.isnan(own)].astype(np.intp)) for own in X[:, columns].T]
        frequency = np.concatenate([own / own.sum() for own in counts])
        return cls(columns, frequency, np.array([len(own) for own in counts]))

    def encode(self, X: Floats, dtype: DTypeLike) -> Indicators:
        levels = np.concatenate([np.arange(n) for n in self.n_levels])
        cells = (self._codes(X) == levels).astype(dtype, order="C")
        return Indicators(cells, self.frequency, self.n_levels)

    def positions(self, X: Floats) -> Floats:
        centred = self.encode(X, np.float64).cells - self.frequency
        return np.where(np.isnan(self._codes(X)), 0, np.sqrt(2) * centred)

    def _codes(self, X: Floats) -> Floats:
        return X[:, self.columns.repeat(self.n_levels)]
