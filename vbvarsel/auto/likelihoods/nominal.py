"""Unordered categories: categorical with a Dirichlet prior. The null is the overall frequencies.

The levels of all variables stand side by side in L columns.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import digamma, gammaln

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.likelihoods.interface import Block, Terms
from vbvarsel.auto.products import over_samples, over_variables


def pseudo_counts(frequency: Floats, n_levels: Integers | int) -> Floats:
    """The prior of a level: Jeffreys' one half on average, leaning to the overall frequency.

    The even part keeps a rare level possible in a cluster that has not shown it yet.
    """
    return np.asarray((1 + n_levels * frequency) / 4)


def steadied(variance: Floats, n_samples: int) -> Floats:
    """A level's variance plus that of two carriers, so that a lone carrier is no outlier."""
    return np.asarray(variance + 2 / n_samples)


@dataclass(frozen=True)
class Indicators:
    cells: Floats  # N x L; a missing cell is 0 at every level
    frequency: Floats  # L, over all fitted samples
    n_levels: Integers  # J

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def n_variables(self) -> int:
        return len(self.n_levels)

    def of_samples(self, rows: Integers) -> Self:
        return replace(self, cells=self.cells[rows])

    def of_variables(self, keep: Mask) -> Self:
        levels = keep.repeat(self.n_levels)
        return type(self)(self.cells[:, levels], self.frequency[levels], self.n_levels[keep])

    def summarise(self, q: Assignment) -> "Counts":
        alpha0 = pseudo_counts(self.frequency, self.n_levels.repeat(self.n_levels))
        return Counts(over_samples(q.r, self.cells), alpha0, self.n_levels)

    def log_scales(self, log_u: Floats) -> Floats:
        return np.zeros(self.n_variables)

    def null_offset(self) -> Floats:
        return -_over_levels(self.cells.sum(axis=0) * np.log(self.frequency), self.n_levels)

    def null_log_density(self, weights: Floats) -> Floats:
        null = Categoricals(np.log(self.frequency)[None])
        return np.asarray(null.terms(self, weights).log_density[0])

    def residuals(self, u: Floats) -> Floats:
        observed = _over_levels(self.cells, self.n_levels).repeat(self.n_levels, axis=1)
        p = self.cells.sum(axis=0) / np.maximum(observed.sum(axis=0), 1)
        # Dividing by p, not p (1 - p), gives one variable's levels eigenvalues of 1 and 0.
        return np.asarray((self.cells - p * observed) / np.sqrt(steadied(p, len(self))))

    def per_residual(self, values: Floats) -> Floats:
        return values.repeat(self.n_levels)


@dataclass(frozen=True)
class Counts:
    """q(theta_kj | gamma_j = 1) is Dirichlet(alpha0 + count)."""

    count: Floats  # K x L
    alpha0: Floats  # L
    n_levels: Integers

    def log_evidence(self) -> Floats:
        return self._log_beta(self.alpha0 + self.count) - self._log_beta(self.alpha0)

    def expectations(self) -> "Categoricals":
        alpha = self.alpha0 + self.count
        totals = digamma(_over_levels(alpha, self.n_levels))
        return Categoricals(digamma(alpha) - totals.repeat(self.n_levels, axis=1))

    def _log_beta(self, alpha: Floats) -> Floats:
        total = _over_levels(alpha, self.n_levels)
        return np.asarray(_over_levels(gammaln(alpha), self.n_levels) - gammaln(total))


@dataclass(frozen=True)
class Categoricals:
    log_theta: Floats  # K x L

    def terms(self, block: Block, weights: Floats) -> Terms:
        assert isinstance(block, Indicators)
        return Terms(over_variables(block.per_residual(weights) * self.log_theta, block.cells))


def _over_levels(values: Floats, n_levels: Integers) -> Floats:
    """Sums over each variable's levels, along the last axis."""
    return np.add.reduceat(values, n_levels.cumsum() - n_levels, axis=-1)
