"""The correlation left within clusters: how many times over it counts the same evidence."""

from math import sqrt

import numpy as np

from vbvarsel.arrays import Floats
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.data import Data
from vbvarsel.auto.spectrum import principal_components


def noise_edge(n_variables: int, degrees_of_freedom: int) -> float:
    """The largest eigenvalue of independent variables' correlations (Marchenko and Pastur)."""
    return (1 + sqrt(n_variables / degrees_of_freedom)) ** 2


def redundancy(data: Data, q: Assignment) -> float:
    """How many times over the variables can count the same evidence; 1 if they are independent.

    That is the largest eigenvalue of their correlation matrix within a cluster, averaged over
    clusters. Both estimates of it are low: pooling blurs the clusters' own directions, and a small
    cluster hides its eigenvalue in sampling noise. The larger is taken.
    """
    labels = q.labels
    members = [np.flatnonzero(labels == k) for k in range(len(q.r))]
    blocks = [
        data.of_samples(rows).residuals(q.u[k, rows])
        for k, rows in enumerate(members)
        if len(rows) > 2
    ]
    if not blocks or data.n_variables < 2:
        return 1.0
    separate = [_excess_eigenvalue(E, 1) for E in blocks]
    pooled = _excess_eigenvalue(np.vstack(blocks), len(blocks))
    return max(pooled, float(np.average(separate, weights=[len(E) for E in blocks])))


def _excess_eigenvalue(E: Floats, n_means: int) -> float:
    n_samples, n_variables = E.shape
    largest = float(np.square(principal_components(E, 1)).sum()) / n_samples
    return 1 + max(0.0, largest - noise_edge(n_variables, n_samples - n_means))
