"""Gaussian mixtures over covariance families and K, fitted and scored as mclust does."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vbbench.methods.shared.posterior import memberships
from vbbench.methods.vscc import covariances
from vbbench.methods.vscc.agglomeration import starting_partitions
from vbvarsel._helpers.arrays import Floats, Integers

TOLERANCE = 1e-5
MAX_ITERATIONS = 10_000
ROUNDING = 1e-12  # of a sum of squares


class Mixture(NamedTuple):
    family: str
    K: int
    bic: float  # 2 log-likelihood - parameters x log n; higher is better
    labels: Integers
    uncertainty: float  # the sum over samples of 1 - their largest membership probability


def search(
    X: Floats, cluster_counts: Sequence[int], families: Sequence[str], rng: np.random.Generator
) -> list[Mixture]:
    """Every fit that is not singular, best first."""
    n, d = X.shape
    if d == 1:  # only the volume is left to vary
        families = sorted({family[0] + "II" for family in families})
    elif n <= d:
        families = [family for family in families if family in covariances.DIAGONAL]
    fits = []
    for K, labels in sorted(starting_partitions(X, cluster_counts, rng).items()):
        for family in families:
            with suppress(covariances.SingularError):
                fits.append(run_em(X, labels, K, family))
    return sorted(fits, key=lambda fit: -fit.bic)


class DiagonalSteps:
    """The M-step for centred X, from products with [X X²] and no K x d x n array."""

    def __init__(self, X: Floats, family: str) -> None:
        self.powers, self.family = np.concatenate([X.T, X.T**2]), family

    def update(self, t: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """The variances, and each sample's squared Mahalanobis distance from each mean."""
        moments, d = t @ self.powers.T, len(self.powers) // 2
        sums, squares = moments[:, :d], moments[:, d:]
        means = sums / sizes[:, None]
        scatter = squares - sums * means
        scatter[scatter < ROUNDING * squares] = 0  # a collapsed cluster must show as singular
        variances, _ = covariances.estimate(self.family, scatter, sizes, None)
        slopes = means / variances
        distances = np.concatenate([-2 * slopes, 1 / variances], axis=1) @ self.powers
        return variances, distances + (slopes * means).sum(axis=1, keepdims=True)


class FullSteps:
    """The same for a family with axes of its own, each estimate of which starts the next."""

    def __init__(self, X: Floats, family: str) -> None:
        self.columns, self.family = np.ascontiguousarray(X.T), family
        self.axes: Floats | None = None

    def update(self, t: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        means = (t @ self.columns.T / sizes[:, None])[:, :, None]
        residuals = self.columns - means
        scatter = (residuals * t[:, None]) @ residuals.mT
        variances, self.axes = covariances.estimate(self.family, scatter, sizes, self.axes)
        assert self.axes is not None
        # Shared axes turn the data once, not once for each cluster.
        np.subtract(self.axes.mT @ self.columns, self.axes.mT @ means, out=residuals)
        return variances, (1 / variances[:, None] @ np.square(residuals, out=residuals))[:, 0]


def run_em(X: Floats, labels: Integers, K: int, family: str) -> Mixture:
    n, d = X.shape
    t = (labels == np.arange(K)[:, None]).astype(np.float64)
    steps = DiagonalSteps(X, family) if family in covariances.DIAGONAL else FullSteps(X, family)
    loglik = -np.inf
    for _ in range(MAX_ITERATIONS):
        sizes = t.sum(axis=1)
        if sizes.min() < covariances.EPSILON**0.5:
            raise covariances.SingularError
        variances, distances = steps.update(t, sizes)
        constants = np.log(sizes / sizes.sum()) - np.log(2 * np.pi * variances).sum(axis=1) / 2
        t, total = memberships(constants[:, None] - 0.5 * distances)
        previous, loglik = loglik, float(total)
        if abs(loglik - previous) < TOLERANCE * (1 + abs(loglik)):
            break
    parameters = K - 1 + K * d + covariances.n_parameters(family, K, d)
    bic = float(2 * loglik - parameters * np.log(n))
    return Mixture(family, K, bic, t.argmax(axis=0), float((1 - t.max(axis=0)).sum()))
