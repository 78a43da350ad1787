"""The factors of q, as in the paper's supplement, each with its two terms of the bound.

`energy` is E[ln p] under the prior and `entropy` is -E[ln q]. The bound at temperature T adds
up energy + T * entropy; at T = 1 that is the ELBO.
"""

from dataclasses import dataclass
from functools import cached_property
from math import lgamma, log, pi

import numpy as np
from scipy.special import digamma, entr, expit, gammaln

from vbvarsel._helpers.arrays import Floats
from vbvarsel.paper.statistics import Statistics

LOG_2PI = log(2 * pi)


class Weights:
    """q(pi) = Dirichlet(alpha). `count` is N_k, of any shape."""

    def __init__(self, count: Floats, alpha0: float, T: float = 1.0) -> None:
        self.alpha0 = alpha0
        self.alpha = (count + (alpha0 + (T - 1))) / T
        self._alpha_sum = float(self.alpha.sum())
        self.log_pi: Floats = digamma(self.alpha) - digamma(self._alpha_sum)  # E[ln pi_k]

    def energy(self) -> float:
        K, alpha0 = self.alpha.size, self.alpha0
        return lgamma(K * alpha0) - K * lgamma(alpha0) + (alpha0 - 1) * float(self.log_pi.sum())

    def entropy(self) -> float:
        terms = gammaln(self.alpha) - (self.alpha - 1) * self.log_pi
        return float(terms.sum()) - lgamma(self._alpha_sum)


@dataclass(frozen=True)
class NormalGammaPrior:
    m0: Floats  # one per variable
    beta0: float
    a0: float
    b0: Floats  # the Gamma rate, one per variable

    @cached_property
    def total(self) -> Floats:
        """The prior on mu weighs like beta0 samples at m0: this is their sum."""
        return self.beta0 * self.m0

    @cached_property
    def squares(self) -> Floats:
        return self.beta0 * self.m0**2

    @cached_property
    def log_normaliser(self) -> Floats:
        constant = 0.5 * (log(self.beta0) - LOG_2PI) - lgamma(self.a0)
        return np.asarray(self.a0 * np.log(self.b0) + constant)


class Components:
    """q(mu_kj, tau_kj) = Normal(m, 1 / (beta tau)) Gamma(a, b), for all k and j.

    Where `c` is one number for all variables, `beta` and `a` are K x 1, not K x J.
    """

    def __init__(
        self, stats: Statistics, c: Floats | float, prior: NormalGammaPrior, T: Floats | float = 1.0
    ) -> None:
        self.prior = prior
        count = c * stats.count
        beta = count + prior.beta0
        pulled_total = c * stats.total + prior.total
        self.m: Floats = pulled_total / beta
        # The supplement's bracket in b_kj, rearranged so that an empty cluster divides by nothing.
        scatter = c * stats.squares + prior.squares - pulled_total * self.m
        self.b: Floats = (0.5 * np.maximum(scatter, 0.0) + prior.b0) / T
        self.a: Floats = (0.5 / T) * count + (prior.a0 + (T - 1)) / T
        self.beta: Floats = beta / T

        # E[ln f_j(x | Phi_kj)] = constant + linear x + quadratic x²
        self._digamma_a = digamma(self.a)
        self._log_tau = self._digamma_a - np.log(self.b)  # E[ln tau]
        self.tau: Floats = self.a / self.b
        self.linear: Floats = self.tau * self.m
        self.quadratic: Floats = -0.5 * self.tau
        self.constant: Floats = 0.5 * (
            self._log_tau - (1 / self.beta + LOG_2PI) - self.linear * self.m
        )

    def log_likelihood(self, stats: Statistics) -> Floats:
        """sum_n sum_k r_nk E[ln f_j(x_nj | Phi_kj)], per variable."""
        terms = stats.count * self.constant
        terms += self.linear * stats.total
        terms += self.quadratic * stats.squares
        return np.asarray(terms.sum(axis=0))

    def energy(self) -> Floats:
        """Per variable."""
        prior = self.prior
        terms = (prior.a0 - 0.5) * self._log_tau - (0.5 * prior.beta0) / self.beta
        terms -= self.tau * (prior.b0 + (0.5 * prior.beta0) * np.square(self.m - prior.m0))
        return np.asarray(terms.sum(axis=0) + len(terms) * prior.log_normaliser)

    def entropy(self) -> Floats:
        """Per variable."""
        a = self.a
        terms = gammaln(a) + a * (1 - self._digamma_a) + 0.5 * (self._log_tau - np.log(self.beta))
        return np.asarray(terms.sum(axis=0) + 0.5 * len(terms) * (1 + LOG_2PI))


class InclusionRates:
    """q(delta_j) = Beta(on, off), for all j."""

    def __init__(self, c: Floats, d0: float, T: Floats | float = 1.0) -> None:
        self.d0, self.T = d0, T
        self.on = (c + (d0 + (T - 1))) / T
        self.off = ((T - c) + d0) / T
        self._sum = (2 * d0 + 2 * T - 1) / T
        digamma_sum = digamma(self._sum)
        self.log_on = digamma(self.on) - digamma_sum  # E[ln delta_j]
        self.log_off = digamma(self.off) - digamma_sum  # E[ln (1 - delta_j)]

    def inclusion(self, evidence: Floats) -> Floats:
        """c_j, given the expected log-likelihood under the clusters minus that under the null."""
        return np.asarray(expit((evidence + self.log_on - self.log_off) / self.T))

    def energy(self, c: Floats) -> Floats:
        """E[ln p(gamma_j, delta_j)], per variable."""
        d0 = self.d0
        normaliser = lgamma(2 * d0) - 2 * lgamma(d0)
        return np.asarray((c + (d0 - 1)) * self.log_on + (d0 - c) * self.log_off + normaliser)

    def entropy(self, c: Floats) -> Floats:
        """-E[ln q(gamma_j, delta_j)], per variable."""
        log_beta = gammaln(self.on) + gammaln(self.off) - gammaln(self._sum)  # betaln is slower
        of_delta = log_beta - (self.on - 1) * self.log_on - (self.off - 1) * self.log_off
        return np.asarray(of_delta + entr(c) + entr(1 - c))
