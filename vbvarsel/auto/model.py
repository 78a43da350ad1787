"""The factors of q and the bound, for q(z, u) q(pi) q(delta) prod_j q(gamma_j, Phi_j).

u_n scales the precision of sample n's relevant variables, which makes each cluster a Student t.
As in the core, arrays indexed by cluster have it first.
"""

from dataclasses import dataclass, replace
from math import lgamma, log
from typing import Self

import numpy as np
from scipy.special import betaln, digamma, entr, expit, gammaln

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.scores import Scores, over_samples, over_variables
from vbvarsel.core.factors import LOG_2PI, Weights
from vbvarsel.core.statistics import normalise

ALPHA0 = 1.0
# Scores have mean 0 and variance 1, so one Normal-Gamma prior, with m0 = 0, suits all data.
BETA0 = 0.5
A0 = 5.0
B0 = 3.0
DEGREES_OF_FREEDOM = np.array([3.0, 5.0, 8.0, 12.0, 20.0, 40.0, 100.0, 1000.0])


@dataclass(frozen=True)
class Assignment:
    """q(z, u)."""

    r: Floats  # K x N
    u: Floats  # E[u_n | z_n = k], K x N
    log_u: Floats  # E[ln u_n]
    divergence: Floats  # of q(u_n | z_n) from its prior, averaged over z_n
    nu: float

    @classmethod
    def gaussian(cls, r: Floats) -> Self:
        """A start with every u_n at 1."""
        zeros = np.zeros(r.shape[1])
        return cls(r, np.ones_like(r), zeros, zeros, float(DEGREES_OF_FREEDOM[-1]))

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


@dataclass(frozen=True)
class Clusters:
    """q(mu_kj, tau_kj | gamma_j = 1), as sums over the observed cells. All are K x J or K x 1."""

    count: Floats  # sum_n r_nk
    weight: Floats  # sum_n r_nk u_nk
    total: Floats  # sum_n r_nk u_nk x_nj
    squares: Floats  # sum_n r_nk u_nk x_nj²

    @classmethod
    def of(cls, data: Scores, q: Assignment) -> Self:
        w = q.r * q.u
        sums = data.sum_over_samples
        return cls(sums(q.r), sums(w), over_samples(w, data.mean), over_samples(w, data.square))

    def pooled(self, k: int, others: slice) -> Self:
        """Cluster k joined to each of the others in turn."""
        parts = (self.count, self.weight, self.total, self.squares)
        return type(self)(*(part[k] + part[others] for part in parts))

    def normal_gamma(self) -> tuple[Floats, Floats, Floats, Floats]:
        """beta, m, a and b."""
        beta = BETA0 + self.weight
        m = self.total / beta
        return beta, m, A0 + self.count / 2, B0 + (self.squares - self.total * m) / 2

    def log_evidence(self) -> Floats:
        """Each cluster's log marginal likelihood, less the terms that the null shares."""
        beta, _, a, b = self.normal_gamma()
        normaliser = gammaln(a) + np.log(BETA0 / beta) / 2 + (A0 * log(B0) - lgamma(A0))
        return np.asarray(normaliser - a * np.log(b))


@dataclass(frozen=True)
class Parameters:
    """The expectations that assigning a sample needs."""

    log_pi: Floats  # K
    c: Floats  # J
    m: Floats  # K x J
    tau: Floats  # K x J
    log_tau: Floats  # K x J
    beta: Floats  # K x J or K x 1

    def assign(self, data: Scores, nu: float, T: float, r: Floats | None = None) -> Assignment:
        """Update q(z, u). Given the current responsibilities `r`, update nu first."""
        distance, dimension, log_precision = self._distances(data)
        if r is not None:
            nu = _best_nu(distance, dimension, r)
        log_kernel = _log_student(distance, dimension, nu)
        r, _ = normalise(self.log_pi[:, None] + (log_precision + log_kernel) / T)
        shape, rate = (nu + dimension) / 2, (nu + distance) / 2
        u = shape / rate
        log_u = digamma(shape[0]) - (r * np.log(rate)).sum(axis=0)
        divergence = dimension[0] * log_u / 2 - (r * (u * distance / 2 + log_kernel)).sum(axis=0)
        return Assignment(r, u, log_u, divergence, nu)

    def log_joint(self, data: Scores, nu: float) -> Floats:
        """ln rho_nk with every constant, K x N."""
        distance, dimension, log_precision = self._distances(data)
        n_cells = data.sum_over_variables(np.ones((1, len(self.c))))
        null = -(over_variables(1 - self.c[None], data.square) + n_cells * LOG_2PI) / 2
        log_density = log_precision + _log_student(distance, dimension, nu) + null
        return np.asarray(self.log_pi[:, None] + log_density)

    def _distances(self, data: Scores) -> tuple[Floats, Floats, Floats]:
        """Sums over j, weighted by c_j, of E[tau (x - mu)²], of 1 and of E[ln tau] / 2."""
        precision = self.c * self.tau
        pull = precision * self.m
        distance = over_variables(precision, data.square) - over_variables(2 * pull, data.mean)
        distance += data.sum_over_variables(pull * self.m + self.c / self.beta)
        return (
            distance,
            data.sum_over_variables(self.c[None]),
            data.sum_over_variables(self.c * self.log_tau) / 2,
        )


@dataclass(frozen=True)
class Fit:
    """An assignment, the factors that are best for it, and the three parts of the bound."""

    q: Assignment
    clusters: Clusters
    log_bayes_factor: Floats
    c: Floats
    evidence: float  # what the variables gain over the null, in which nothing is relevant
    log_prior: float  # of the partition
    entropy: float  # of q(z)

    @classmethod
    def of(cls, data: Scores, q: Assignment, offset: Floats, c: Floats | None = None) -> Self:
        """`offset` is the part of each log Bayes factor that q does not change."""
        clusters = Clusters.of(data, q)
        scales = data.sum_over_samples(q.log_u[None])[0] / 2
        log_bayes_factor = clusters.log_evidence().sum(axis=0) + scales + offset
        c, evidence = _select(log_bayes_factor, c)
        evidence -= float(q.divergence.sum())
        log_prior = log_partition_prior(q.r.sum(axis=1))
        return cls(q, clusters, log_bayes_factor, c, evidence, log_prior, float(entr(q.r).sum()))

    @property
    def n_clusters(self) -> int:
        return len(self.q.r)

    @property
    def selected(self) -> Mask:
        return self.c > 0.5

    def bound(self, T: float = 1.0) -> float:
        """At T = 1, the ELBO less the null's log-likelihood."""
        return self.evidence / T + self.log_prior + self.entropy

    def separation(self, T: float = 1.0) -> float:
        """The bound without the entropy of q(z), so that clusters gain nothing by overlapping."""
        return self.evidence / T + self.log_prior

    def parameters(self) -> Parameters:
        beta, m, a, b = self.clusters.normal_gamma()
        log_pi = Weights(self.q.r.sum(axis=1), ALPHA0).log_pi
        return Parameters(log_pi, self.c, m, a / b, digamma(a) - np.log(b), beta)


def null_offset(data: Scores) -> Floats:
    """Minus each variable's log-likelihood under N(0, 1), without the ln 2 pi that cancels."""
    return np.asarray(data.square.sum(axis=0, dtype=np.float64) / 2)


def null_log_likelihood(data: Scores) -> float:
    n_cells = data.mean.size if data.observed is None else np.count_nonzero(data.observed)
    return -float(null_offset(data).sum() + n_cells * LOG_2PI / 2)


def log_partition_prior(sizes: Floats) -> float:
    """The Dirichlet-multinomial probability of the labels, times their K! renamings."""
    K = len(sizes)
    normaliser = lgamma(K * ALPHA0) - K * lgamma(ALPHA0) - lgamma(K * ALPHA0 + sizes.sum())
    return float(gammaln(ALPHA0 + sizes).sum()) + normaliser + lgamma(K + 1)


def inclusion_log_odds(c: Floats) -> float:
    """E[ln delta] - E[ln (1 - delta)], where all variables share one uniform rate delta."""
    n_relevant = c.sum()
    return float(digamma(1 + n_relevant) - digamma(1 + len(c) - n_relevant))


def _select(log_bayes_factor: Floats, c: Floats | None) -> tuple[Floats, float]:
    """Update q(gamma) and q(delta) in turn, and return c with its terms of the bound."""
    c = expit(log_bayes_factor) if c is None else c
    for _ in range(10):
        before = c.sum()
        log_odds = inclusion_log_odds(c)
        logit = log_bayes_factor + log_odds
        c = expit(logit)
        if abs(c.sum() - before) < 0.01 * (1 + before):
            break
    # Floored, since the subnormal numbers of a hopeless variable slow every product down.
    c = np.maximum(c, 1e-15)
    n_relevant = c.sum()
    terms = np.logaddexp(0, logit).sum() - log_odds * n_relevant
    return c, float(terms + betaln(1 + n_relevant, 1 + len(c) - n_relevant))


def _log_student(distance: Floats, dimension: Floats, nu: Floats | float) -> Floats:
    """ln of the integral of u^(dimension / 2) exp(-u distance / 2) over u's Gamma prior."""
    shape = (nu + dimension) / 2
    normaliser = gammaln(shape) - gammaln(nu / 2) - dimension / 2 * np.log(nu / 2)
    return np.asarray(normaliser - shape * np.log1p(distance / nu))


def _best_nu(distance: Floats, dimension: Floats, r: Floats) -> float:
    k, n = np.nonzero(r > 1e-6)
    dimension = dimension[:, n] if dimension.size > 1 else dimension
    fits = _log_student(distance[k, n], dimension, DEGREES_OF_FREEDOM[:, None]) @ r[k, n]
    return float(DEGREES_OF_FREEDOM[fits.argmax()])
