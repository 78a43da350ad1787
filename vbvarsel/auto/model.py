"""The variational mixture: its factors, its lower bound (ELBO), and coordinate ascent.

Sample n has a cluster z_n, with weights pi, and a scale u_n that makes each cluster a Student t
with nu degrees of freedom. Variable j is relevant (gamma_j = 1) at the rate delta, and then has
parameters Phi_kj in cluster k. The posterior is approximated by

    q(z, u) q(pi) q(delta) prod_j q(gamma_j, Phi_j),

with r_nk = q(z_n = k) and c_j = q(gamma_j = 1). docs/model-auto.md has the derivation.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from math import lgamma
from typing import Self

import numpy as np
from scipy.special import betaln, digamma, entr, expit, gammaln

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import DEGREES_OF_FREEDOM, MAX_ITERATIONS, TOLERANCE
from vbvarsel.auto.likelihoods import Assignment, Block, ClusterSums, Expectations
from vbvarsel.paper.factors import Weights
from vbvarsel.paper.statistics import normalise

EXCLUDED = 1e-15  # the smallest c, since subnormal numbers slow every product down


@dataclass(frozen=True)
class Data:
    """A block holds one layer's variables of one kind. Its weight multiplies its evidence."""

    blocks: tuple[Block, ...]
    weights: tuple[float, ...]

    @classmethod
    def of(cls, *blocks: Block) -> Self:
        return cls(blocks, (1.0,) * len(blocks))

    def __len__(self) -> int:
        return len(self.blocks[0])

    @cached_property
    def spans(self) -> list[slice]:
        """Where each block's variables stand among all."""
        ends = accumulate((block.n_variables for block in self.blocks), initial=0)
        return [slice(start, stop) for start, stop in pairwise(ends)]

    @property
    def n_variables(self) -> int:
        return int(self.spans[-1].stop)

    def of_samples(self, rows: Integers) -> Self:
        return replace(self, blocks=tuple(block.of_samples(rows) for block in self.blocks))

    def of_variables(self, keep: Mask) -> Self:
        return replace(
            self, blocks=tuple(block.of_variables(kept) for block, kept in self.cut(keep))
        )

    def cut(self, values: np.ndarray) -> list[tuple[Block, np.ndarray]]:
        """Pair each block with its own part of `values`, which has one entry per variable."""
        return [(block, values[span]) for block, span in zip(self.blocks, self.spans, strict=True)]

    def null_offset(self) -> Floats:
        return np.concatenate([block.null_offset() for block in self.blocks])

    def null_log_likelihood(self) -> float:
        return sum(
            float(block.null_log_density(np.full(block.n_variables, weight)).sum())
            for block, weight in zip(self.blocks, self.weights, strict=True)
        )

    def residuals(self, u: Floats) -> Floats:
        """The samples as one cluster, centred and scaled to unit variance, weighted by `u`."""
        parts = [block.residuals(u) for block in self.blocks]
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def per_residual(self, values: Floats) -> Floats:
        return np.concatenate([block.per_residual(some) for block, some in self.cut(values)])


@dataclass(frozen=True)
class Parameters:
    """The expectations under q that are needed to assign a sample to a cluster."""

    log_pi: Floats  # K
    c: Floats  # J
    clusters: tuple[Expectations, ...]  # by block

    def assign(
        self, data: Data, nu: float, r: Floats | None = None, *, hold: bool = False
    ) -> Assignment:
        """Update q(z, u). Given the current responsibilities `r`, update nu first.

        With `hold`, the responsibilities stay fixed and only q(u | z) is updated.
        """
        log_density, distance, dimension = self._terms(data)
        if r is not None:
            nu = _best_nu(distance, dimension, r)
        log_kernel = _log_student(distance, dimension, nu)
        if r is None or not hold:
            r, _ = normalise(self.log_pi[:, None] + log_density + log_kernel)
        shape, rate = (nu + dimension) / 2, (nu + distance) / 2
        u = shape / rate
        log_u = digamma(shape[0]) - (r * np.log(rate)).sum(axis=0)
        divergence = dimension[0] * log_u / 2 - (r * (u * distance / 2 + log_kernel)).sum(axis=0)
        return Assignment(r, u, log_u, divergence, nu)

    def log_joint(self, data: Data, nu: float) -> Floats:
        """ln rho_nk with every constant, K x N."""
        log_density, distance, dimension = self._terms(data)
        for (block, c), weight in zip(data.cut(self.c), data.weights, strict=True):
            log_density = log_density + block.null_log_density(weight * (1 - c))
        return np.asarray(
            self.log_pi[:, None] + log_density + _log_student(distance, dimension, nu)
        )

    def _terms(self, data: Data) -> tuple[Floats, Floats, Floats]:
        """The `Terms` of all blocks added up, with c_j times the block's weight on variable j."""
        log_density, dimension = np.zeros((2, 1, 1))
        distance = np.zeros((len(self.log_pi), len(data)))
        blocks = zip(self.clusters, data.cut(self.c), data.weights, strict=True)
        for clusters, (block, c), weight in blocks:
            terms = clusters.terms(block, weight * c)
            log_density, dimension = log_density + terms.log_density, dimension + terms.dimension
            distance += terms.distance
        return log_density, distance, dimension


def _log_student(distance: Floats, dimension: Floats, nu: Floats | float) -> Floats:
    """ln of the integral of u^(dimension / 2) exp(-u distance / 2) over u's Gamma prior."""
    shape = (nu + dimension) / 2
    normaliser = gammaln(shape) - gammaln(nu / 2) - dimension / 2 * np.log(nu / 2)
    return np.asarray(normaliser - shape * np.log1p(distance / nu))


def _best_nu(distance: Floats, dimension: Floats, r: Floats) -> float:
    k, n = np.nonzero(r > 1e-6)
    dimension = dimension[:, n] if dimension.size > 1 else dimension
    fits = _log_student(distance[k, n], dimension, np.array(DEGREES_OF_FREEDOM)[:, None]) @ r[k, n]
    return DEGREES_OF_FREEDOM[int(fits.argmax())]


@dataclass(frozen=True)
class Posterior:
    """q(z, u), the other factors at their optimum given it, and the three parts of the bound."""

    q: Assignment
    clusters: tuple[ClusterSums, ...]  # by block
    log_bayes_factor: Floats
    c: Floats
    gains: tuple[float, ...]  # of each block over the null, weighted
    log_prior: float  # of the partition
    entropy: float  # of q(z)

    @classmethod
    def of(cls, data: Data, q: Assignment, offset: Floats, c: Floats | None = None) -> Self:
        """`offset` is the part of each log Bayes factor that q does not change."""
        clusters = tuple(block.summarise(q) for block in data.blocks)
        log_bayes_factor, inclusion, gains = offset.copy(), np.empty_like(offset), []
        blocks = zip(data.blocks, data.spans, data.weights, clusters, strict=True)
        for block, span, weight, sums in blocks:
            log_bayes_factor[span] += sums.log_evidence().sum(axis=0) + block.log_scales(q.log_u)
            inclusion[span], gain = select(log_bayes_factor[span], None if c is None else c[span])
            gains.append(weight * gain)
        log_prior, entropy = log_partition_prior(q.r.sum(axis=1)), float(entr(q.r).sum())
        return cls(q, clusters, log_bayes_factor, inclusion, tuple(gains), log_prior, entropy)

    @property
    def n_clusters(self) -> int:
        return len(self.q.r)

    @property
    def selected(self) -> Mask:
        return self.c > 0.5

    @property
    def evidence(self) -> float:
        """The variables' part of the bound, relative to the null model of no relevant variable."""
        return sum(self.gains) - float(self.q.divergence.sum())

    def bound(self) -> float:
        """The ELBO minus the null model's log-likelihood."""
        return self.evidence + self.log_prior + self.entropy

    def separation(self, T: float = 1.0) -> float:
        """The bound at temperature T without the entropy of q(z), which rewards overlap."""
        return self.evidence / T + self.log_prior

    def parameters(self) -> Parameters:
        log_pi = Weights(self.q.r.sum(axis=1), 1.0).log_pi
        return Parameters(log_pi, self.c, tuple(sums.expectations() for sums in self.clusters))


def log_partition_prior(sizes: Floats) -> float:
    """The probability of the labels under uniform weights pi, times their K! permutations."""
    K = len(sizes)
    return float(gammaln(1 + sizes).sum()) + lgamma(K) - lgamma(K + sizes.sum()) + lgamma(K + 1)


def inclusion_log_odds(c: Floats) -> float:
    """E[ln delta] - E[ln (1 - delta)], where a block's variables share a uniform rate."""
    n_relevant = c.sum()
    return float(digamma(1 + n_relevant) - digamma(1 + len(c) - n_relevant))


def select(log_bayes_factor: Floats, c: Floats | None) -> tuple[Floats, float]:
    """Update q(gamma) and q(delta) in turn, and return c with its terms of the bound."""
    c = expit(log_bayes_factor) if c is None else c
    for _ in range(MAX_ITERATIONS):
        before = c.sum()
        log_odds = inclusion_log_odds(c)
        logit = log_bayes_factor + log_odds
        c = expit(logit)
        if abs(c.sum() - before) < TOLERANCE * len(c):
            break
    c = np.maximum(c, EXCLUDED)
    n_relevant = c.sum()
    terms = np.logaddexp(0, logit).sum() - log_odds * n_relevant
    return c, float(terms + betaln(1 + n_relevant, 1 + len(c) - n_relevant))


@dataclass(frozen=True)
class FitResult:
    """The last posterior of a coordinate ascent, and the bound at each iteration."""

    posterior: Posterior
    trace: list[float]
    converged: bool


def ascend(
    data: Data,
    q: Assignment,
    offset: Floats,
    *,
    max_iter: int = MAX_ITERATIONS,
    learn_nu: bool = True,
    hold: bool = False,
) -> FitResult:
    """Coordinate ascent from `q`, until the bound converges or a cluster would become empty.

    With `hold`, the samples keep their clusters, and only the other factors are updated.
    """
    fit = Posterior.of(data, q, offset)
    trace: list[float] = []
    for _ in range(max_iter):
        q = fit.parameters().assign(data, q.nu, q.r if learn_nu or hold else None, hold=hold)
        if not q.fills_every_cluster():
            return FitResult(fit, trace or [fit.bound()], converged=False)
        fit = Posterior.of(data, q, offset, fit.c)
        trace.append(fit.bound())
        # The start need not be a member of the variational family, so its bound does not count.
        if len(trace) > 1 and trace[-1] - trace[-2] < TOLERANCE * len(data):
            return FitResult(fit, trace, converged=True)
    return FitResult(fit, trace, converged=False)
