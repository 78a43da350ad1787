"""Two-valued variables: Bernoulli with a Beta prior. The null is the overall frequency."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import betaln, digamma

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.likelihoods.interface import Block, Terms
from vbvarsel.auto.likelihoods.nominal import pseudo_counts, steadied
from vbvarsel.auto.products import over_samples, over_variables


@dataclass(frozen=True)
class Flags:
    yes: Floats  # N x J; a missing cell is 0 here and in `no`
    no: Floats
    frequency: Floats  # of yes, over all fitted samples

    def __len__(self) -> int:
        return len(self.yes)

    @property
    def n_variables(self) -> int:
        return len(self.frequency)

    def of_samples(self, rows: Integers) -> Self:
        return replace(self, yes=self.yes[rows], no=self.no[rows])

    def of_variables(self, keep: Mask) -> Self:
        return type(self)(self.yes[:, keep], self.no[:, keep], self.frequency[keep])

    def summarise(self, q: Assignment) -> "Tallies":
        prior = pseudo_counts(self.frequency, 2), pseudo_counts(1 - self.frequency, 2)
        return Tallies(over_samples(q.r, self.yes), over_samples(q.r, self.no), *prior)

    def log_scales(self, log_u: Floats) -> Floats:
        return np.zeros(self.n_variables)

    def null_offset(self) -> Floats:
        yes, no = self.yes.sum(axis=0), self.no.sum(axis=0)
        return np.asarray(-yes * np.log(self.frequency) - no * np.log1p(-self.frequency))

    def null_log_density(self, weights: Floats) -> Floats:
        null = Bernoullis(np.log(self.frequency)[None], np.log1p(-self.frequency)[None])
        return np.asarray(null.terms(self, weights).log_density[0])

    def residuals(self, u: Floats) -> Floats:
        observed = self.yes + self.no
        p = self.yes.sum(axis=0) / np.maximum(observed.sum(axis=0), 1)
        return np.asarray((self.yes - p * observed) / np.sqrt(steadied(p * (1 - p), len(self))))

    def per_residual(self, values: Floats) -> Floats:
        return values


@dataclass(frozen=True)
class Tallies:
    """q(theta_kj | gamma_j = 1) is Beta(a0 + yes, b0 + no)."""

    yes: Floats  # K x J
    no: Floats
    a0: Floats  # J
    b0: Floats

    def log_evidence(self) -> Floats:
        return np.asarray(betaln(self.a0 + self.yes, self.b0 + self.no) - betaln(self.a0, self.b0))

    def expectations(self) -> "Bernoullis":
        a, b = self.a0 + self.yes, self.b0 + self.no
        return Bernoullis(digamma(a) - digamma(a + b), digamma(b) - digamma(a + b))


@dataclass(frozen=True)
class Bernoullis:
    log_yes: Floats  # E[ln theta_kj]
    log_no: Floats  # E[ln (1 - theta_kj)]

    def terms(self, block: Block, weights: Floats) -> Terms:
        assert isinstance(block, Flags)
        yes = over_variables(weights * self.log_yes, block.yes)
        return Terms(yes + over_variables(weights * self.log_no, block.no))
