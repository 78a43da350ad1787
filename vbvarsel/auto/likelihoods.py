"""The likelihood of each kind of variable: numbers, unordered categories and binary values.

A relevant variable has conjugate parameters Phi_kj in each cluster. An irrelevant one follows a
fixed null model, its distribution over all samples. A missing cell is left out of the likelihood.

Each kind has three classes: its data (`Block`), their sufficient statistics by cluster
(`ClusterSums`), and the expected parameters (`Expectations`). Arrays have the cluster first.
"""

from dataclasses import dataclass, replace
from math import lgamma, log
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy.special import betaln, digamma, gammaln

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import A0, B0, BETA0, DEGREES_OF_FREEDOM
from vbvarsel.auto.linear_algebra import over_samples, over_variables
from vbvarsel.paper.factors import LOG_2PI


@dataclass(frozen=True)
class Assignment:
    """q(z, u): each sample's cluster, and the scale u_n that makes a cluster a Student t."""

    r: Floats  # K x N
    u: Floats  # E[u_n | z_n = k], K x N
    log_u: Floats  # E[ln u_n]
    divergence: Floats  # of q(u_n | z_n) from its prior, averaged over z_n
    nu: float

    @classmethod
    def gaussian(cls, r: Floats) -> Self:
        """A start with every u_n at 1."""
        zeros = np.zeros(r.shape[1])
        return cls(r, np.ones_like(r), zeros, zeros, DEGREES_OF_FREEDOM[-1])

    @classmethod
    def of_labels(cls, labels: Integers) -> Self:
        """A start with one cluster for each label that occurs."""
        return cls.gaussian(np.asarray(labels == np.unique(labels)[:, None], dtype=np.float64))

    @property
    def labels(self) -> Integers:
        return np.asarray(self.r.argmax(axis=0))

    def fills_every_cluster(self) -> bool:
        return bool(np.bincount(self.labels, minlength=len(self.r)).all())

    def of_cluster(self, k: int, rows: Integers) -> Self:
        """Some samples, taken as one cluster of their own."""
        u = self.u[k, rows][None]
        return type(self)(np.ones_like(u), u, self.log_u[rows], self.divergence[rows], self.nu)

    def split(self, k: int, share: Floats) -> Self:
        """Move a share of each sample's weight in cluster k to a new, last cluster."""
        r = np.vstack([self.r, self.r[k] * share])
        r[k] -= r[-1]
        return replace(self, r=r, u=np.vstack([self.u, self.u[k]]))

    def merge(self, k: int, other: int) -> Self:
        r, u = self.r.copy(), self.u.copy()
        r[k] += r[other]
        u[k] += (u[other] - u[k]) * r[other] / np.maximum(r[k], np.finfo(float).tiny)
        return replace(self, r=np.delete(r, other, axis=0), u=np.delete(u, other, axis=0))


class Terms(NamedTuple):
    """E[ln f(x_n | k, u)] = log_density + (dimension ln u - distance u) / 2, weighted over j.

    Each broadcasts to K x N. Only numbers have a scale u, so categories leave two of them at 0.
    """

    log_density: Floats
    distance: Floats | float = 0.0
    dimension: Floats | float = 0.0


class Block(Protocol):
    """The cells of some variables of one kind."""

    def __len__(self) -> int: ...

    @property
    def n_variables(self) -> int: ...

    def of_samples(self, rows: Integers) -> Self: ...

    def of_variables(self, keep: Mask) -> Self: ...

    def summarise(self, q: Assignment) -> "ClusterSums": ...

    def log_scales(self, log_u: Floats) -> Floats:
        """The term of each variable's log Bayes factor that comes from the scales u_n."""

    def null_offset(self) -> Floats:
        """The null model's term of each log Bayes factor. It does not depend on the clusters."""

    def null_log_density(self, weights: Floats) -> Floats:
        """Each sample's log density under the null, with a weight on each variable."""

    def residuals(self, u: Floats) -> Floats:
        """The samples as one cluster, in centred columns that have unit variance."""

    def per_residual(self, values: Floats) -> Floats:
        """A value for each variable, repeated for each of its columns in `residuals`."""


class ClusterSums(Protocol):
    """q(Phi_kj | gamma_j = 1), as sums over the observed cells."""

    def log_evidence(self) -> Floats:
        """Each cluster's log marginal likelihood, K x J, without terms shared with the null."""

    def expectations(self) -> "Expectations": ...


class Expectations(Protocol):
    """The expectations under q(Phi) that are needed to assign a sample."""

    def terms(self, block: Block, weights: Floats) -> Terms: ...


# Numbers: Gaussian given the scale u_n, with a Normal-Gamma prior. The null model is N(0, 1).


@dataclass(frozen=True)
class Scores:
    """E[x], E[x²] and whether x is observed: three N x J arrays, each 0 at a missing cell."""

    mean: Floats
    square: Floats
    observed: Floats | None  # None if no cell is missing

    def __len__(self) -> int:
        return len(self.mean)

    @property
    def n_variables(self) -> int:
        return int(self.mean.shape[1])

    def of_samples(self, rows: Integers) -> Self:
        observed = None if self.observed is None else self.observed[rows]
        return type(self)(self.mean[rows], self.square[rows], observed)

    def of_variables(self, keep: Mask) -> Self:
        observed = None if self.observed is None else self.observed[:, keep]
        return type(self)(self.mean[:, keep], self.square[:, keep], observed)

    def sum_over_samples(self, weights: Floats) -> Floats:
        """K x N weights summed over each variable's observed cells: K x J, or K x 1 if all are."""
        if self.observed is None:
            return np.asarray(weights.sum(axis=1, keepdims=True))
        return over_samples(weights, self.observed)

    def sum_over_variables(self, weights: Floats) -> Floats:
        """K x J weights summed over each sample's observed cells: K x N, or K x 1 if all are."""
        if self.observed is None:
            return np.asarray(weights.sum(axis=1, keepdims=True))
        return over_variables(weights, self.observed)

    def summarise(self, q: Assignment) -> "ScoreSums":
        w = q.r * q.u
        sums = self.sum_over_samples
        return ScoreSums(
            sums(q.r), sums(w), over_samples(w, self.mean), over_samples(w, self.square)
        )

    def log_scales(self, log_u: Floats) -> Floats:
        return np.asarray(self.sum_over_samples(log_u[None])[0] / 2)

    def null_offset(self) -> Floats:
        return np.asarray(self.square.sum(axis=0, dtype=np.float64) / 2)

    def null_log_density(self, weights: Floats) -> Floats:
        n_cells = self.sum_over_variables(weights[None])[0]
        return np.asarray(-(over_variables(weights[None], self.square)[0] + n_cells * LOG_2PI) / 2)

    def residuals(self, u: Floats) -> Floats:
        weights = u.astype(self.mean.dtype)
        total = np.maximum(self.sum_over_samples(weights[None])[0], 1e-12).astype(weights.dtype)
        centre = weights @ self.mean / total
        variance = np.maximum(weights @ self.square / total - centre**2, 1e-6)
        centred = self.mean - centre
        if self.observed is not None:
            centred *= self.observed
        centred *= np.sqrt(weights / weights.mean())[:, None]
        centred /= np.sqrt(variance)
        return np.asarray(centred)

    def per_residual(self, values: Floats) -> Floats:
        return values


@dataclass(frozen=True)
class ScoreSums:
    """q(mu_kj, tau_kj | gamma_j = 1). All are K x J or K x 1."""

    count: Floats  # sum_n r_nk
    weight: Floats  # sum_n r_nk u_nk
    total: Floats  # sum_n r_nk u_nk x_nj
    squares: Floats  # sum_n r_nk u_nk x_nj²

    def normal_gamma(self) -> tuple[Floats, Floats, Floats, Floats]:
        """beta, m, a and b."""
        beta = BETA0 + self.weight
        m = self.total / beta
        return beta, m, A0 + self.count / 2, B0 + (self.squares - self.total * m) / 2

    def log_evidence(self) -> Floats:
        beta, _, a, b = self.normal_gamma()
        normaliser = gammaln(a) + np.log(BETA0 / beta) / 2 + (A0 * log(B0) - lgamma(A0))
        return np.asarray(normaliser - a * np.log(b))

    def expectations(self) -> "Gaussians":
        beta, m, a, b = self.normal_gamma()
        return Gaussians(m, a / b, digamma(a) - np.log(b), beta)


@dataclass(frozen=True)
class Gaussians:
    m: Floats  # K x J
    tau: Floats  # K x J
    log_tau: Floats  # K x J
    beta: Floats  # K x J or K x 1

    def terms(self, block: Block, weights: Floats) -> Terms:
        assert isinstance(block, Scores)
        precision = weights * self.tau
        pull = precision * self.m
        distance = over_variables(precision, block.square) - over_variables(2 * pull, block.mean)
        distance += block.sum_over_variables(pull * self.m + weights / self.beta)
        log_density = block.sum_over_variables(weights * (self.log_tau - LOG_2PI)) / 2
        return Terms(log_density, distance, block.sum_over_variables(weights[None]))


# Unordered categories: categorical with a Dirichlet prior. The null model is the overall
# frequencies. The levels of all variables stand side by side in L columns.


def pseudo_counts(frequency: Floats, n_levels: Integers | int) -> Floats:
    """The prior of a level: Jeffreys' one half on average, weighted by overall frequency.

    The constant part keeps a rare level possible in a cluster that has not shown it yet.
    """
    return np.asarray((1 + n_levels * frequency) / 4)


def padded_variance(variance: Floats, n_samples: int) -> Floats:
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

    def summarise(self, q: Assignment) -> "LevelCounts":
        alpha0 = pseudo_counts(self.frequency, self.n_levels.repeat(self.n_levels))
        return LevelCounts(over_samples(q.r, self.cells), alpha0, self.n_levels)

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
        return np.asarray((self.cells - p * observed) / np.sqrt(padded_variance(p, len(self))))

    def per_residual(self, values: Floats) -> Floats:
        return values.repeat(self.n_levels)


@dataclass(frozen=True)
class LevelCounts:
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


# Binary values: Bernoulli with a Beta prior. This is the same model with two levels, on half the
# columns.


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

    def summarise(self, q: Assignment) -> "BinaryCounts":
        prior = pseudo_counts(self.frequency, 2), pseudo_counts(1 - self.frequency, 2)
        return BinaryCounts(over_samples(q.r, self.yes), over_samples(q.r, self.no), *prior)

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
        return np.asarray(
            (self.yes - p * observed) / np.sqrt(padded_variance(p * (1 - p), len(self)))
        )

    def per_residual(self, values: Floats) -> Floats:
        return values


@dataclass(frozen=True)
class BinaryCounts:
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
