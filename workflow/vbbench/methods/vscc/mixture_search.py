"""Gaussian mixtures over covariance families and K, fitted and scored as mclust does."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vbbench.methods.shared.posterior import memberships
from vbbench.methods.vscc import covariances
from vbbench.methods.vscc.agglomeration import starting_partitions
from vbvarsel.arrays import Floats, Integers

TOLERANCE = 1e-5
MAX_ITERATIONS = 10_000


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


def run_em(X: Floats, labels: Integers, K: int, family: str) -> Mixture:
    n, d = X.shape
    columns = np.ascontiguousarray(X.T)
    t = (labels == np.arange(K)[:, None]).astype(np.float64)
    residuals = np.empty((K, d, n))
    axes, loglik = None, -np.inf
    for _ in range(MAX_ITERATIONS):
        sizes = t.sum(axis=1)
        if sizes.min() < covariances.EPSILON**0.5:
            raise covariances.SingularError
        np.subtract(columns, (t @ X / sizes[:, None])[:, :, None], out=residuals)
        if family in covariances.DIAGONAL:
            squares = np.square(residuals, out=residuals)
            scatter = (squares @ t[:, :, None])[:, :, 0]
        else:
            scatter = (residuals * t[:, None]) @ residuals.mT
        variances, axes = covariances.estimate(family, scatter, sizes, axes)
        if axes is not None:
            squares = (axes.mT @ residuals) ** 2

        constants = np.log(sizes / sizes.sum()) - np.log(2 * np.pi * variances).sum(axis=1) / 2
        t, total = memberships(constants[:, None] - (0.5 / variances[:, None] @ squares)[:, 0])
        previous, loglik = loglik, float(total)
        if abs(loglik - previous) < TOLERANCE * (1 + abs(loglik)):
            break
    parameters = K - 1 + K * d + covariances.n_parameters(family, K, d)
    bic = float(2 * loglik - parameters * np.log(n))
    return Mixture(family, K, bic, t.argmax(axis=0), float((1 - t.max(axis=0)).sum()))
