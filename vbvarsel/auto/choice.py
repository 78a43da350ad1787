"""Whether the mixture's evidence pays for more clusters than gaps set apart.

Correlated variables count the same evidence several times, so it is divided by a temperature.
"""

from math import log

import numpy as np

from vbvarsel.auto.constants import FINER_PARTITIONS
from vbvarsel.auto.correlation import redundancy
from vbvarsel.auto.path import Path

# An even split that explains a whole eigenvalue gains half of it per sample, and costs ln 2.
EVEN_SPLIT = 1 / (2 * log(2))


def by_evidence(path: Path, max_clusters: int) -> int:
    def finer(K: int) -> list[int]:
        """The next few that beat all coarser ones, by more than setting single samples apart."""
        return [
            k
            for k in path.numbers(K + 1, min(K + FINER_PARTITIONS, max_clusters))
            if _least_margin(path, k, K) > 1 and _n_groups(path, k) > _n_groups(path, K)
        ]

    def pays(k: int, K: int) -> bool:
        """The finer fit explains more than a slice of a cloud could, or leaves no correlation."""
        return _margin(path, k, K) > temperature(path, k, K) or temperature(path, k, k) == 1

    K = path.n_groups
    if K == 1:  # start from the fit that stands clearest of the correlation left in its clusters
        clearness = {k: _least_margin(path, k, 1) / temperature(path, k, k) for k in finer(1)}
        K = max(clearness, key=clearness.__getitem__, default=1)
    while better := next((k for k in finer(K) if pays(k, K)), None):
        K = better
    return K


def temperature(path: Path, K: int, within: int) -> float:
    """For the variables selected with K clusters, by their correlation within those of a fit."""
    selected = path.data.of_variables(path[K].fit.selected)
    return max(1.0, EVEN_SPLIT * redundancy(selected, path[within].fit.q))


def _n_groups(path: Path, K: int) -> int:
    return int(np.count_nonzero(np.bincount(path[K].fit.q.labels) > 1))


def _margin(path: Path, finer: int, coarser: int) -> float:
    """The most that the evidence could be divided by before the coarser fit won."""
    fine, coarse = path[finer].fit, path[coarser].fit
    return (fine.evidence - coarse.evidence) / max(coarse.log_prior - fine.log_prior, 1.0)


def _least_margin(path: Path, finer: int, coarsest: int) -> float:
    return min(_margin(path, finer, K) for K in range(coarsest, finer))
