"""Numbers: Gaussian given the sample's scale, with a Normal-Gamma prior and the null N(0, 1)."""

from dataclasses import dataclass
from math import lgamma, log, pi
from typing import Self

import numpy as np
from scipy.special import digamma, gammaln

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.constants import A0, B0, BETA0
from vbvarsel.auto.likelihoods.interface import Block, Terms
from vbvarsel.auto.products import over_samples, over_variables

LOG_2PI = log(2 * pi)


@dataclass(frozen=True)
class Scores:
    """Three N x J arrays, each 0 at a missing cell."""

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
