"""The partitions from which mclust starts EM (Fraley 1998; Scrucca et al. 2016)."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from vbvarsel._helpers.arrays import Floats, Integers

MAX_TREE_ROWS = 2000


def starting_partitions(
    X: Floats, cluster_counts: Sequence[int], rng: np.random.Generator
) -> dict[int, Integers]:
    """Labels for each K. Rows left out of the tree of a large data set have the label -1."""
    n, d = X.shape
    if d == 1:
        ranks = X[:, 0].argsort(kind="stable").argsort()
        return {K: ranks * K // n for K in cluster_counts}
    rows = (
        np.sort(rng.choice(n, MAX_TREE_ROWS, replace=False)) if n > MAX_TREE_ROWS else np.arange(n)
    )
    centred = X[rows] - X[rows].mean(axis=0)
    deviations = centred.std(axis=0, ddof=1)
    U, L, _ = np.linalg.svd(centred / np.where(deviations, deviations, 1), full_matrices=False)
    cuts = _ward_cuts if n <= d else _model_based_cuts
    partitions = {}
    for K, labels in cuts(U * np.sqrt(L), cluster_counts):
        partitions[K] = np.full(n, -1)
        partitions[K][rows] = labels
    return partitions


def _ward_cuts(Z: Floats, cluster_counts: Sequence[int]) -> Iterator[tuple[int, Integers]]:
    tree = hierarchy.ward(pdist(Z))
    for K in cluster_counts:
        yield K, hierarchy.cut_tree(tree, [K]).ravel().astype(np.intp)


def _model_based_cuts(Z: Floats, cluster_counts: Sequence[int]) -> Iterator[tuple[int, Integers]]:
    groups = _Groups(Z)
    for K in range(len(Z) - 1, min(cluster_counts) - 1, -1):
        groups.merge(*groups.cheapest_pair())
        if K in cluster_counts:
            yield K, np.unique(groups.labels, return_inverse=True)[1]


class _Groups:
    """Greedy merging by sum_k n_k log[det(C_k/n_k) + (tr C_k + h)/n_k], with C_k the scatter.

    SciPy has no such criterion. The cost of a pair is kept in the row of its younger group, so a
    merge rewrites one row and can only raise the minimum of the others.
    """

    def __init__(self, Z: Floats) -> None:
        n, d = Z.shape
        self.labels = np.arange(n)
        self.sizes = np.ones(n)
        self.means = Z.copy()
        self.traces = np.zeros(n)
        self.alive = np.ones(n, dtype=bool)
        norms = (Z**2).sum(axis=1)
        self.h = norms.sum() / (n * d)
        # A determinant is at most the mean variance to the power d. Beyond a few dimensions that
        # vanishes beside the trace, and the d x d matrices need not be kept.
        mean_variance = min(norms.max(), norms.sum() / (d + 1)) / d
        negligible = (d - 1) * np.log(mean_variance) < np.log(d * np.finfo(float).eps)
        self.scatter = None if negligible else np.zeros((n, d, d))

        # Squared distances between the groups' means, updated at each merge.
        self.distances = np.maximum(norms[:, None] + norms - 2 * Z @ Z.T, 0)
        self.terms = self._term(self.sizes, self.traces, 0.0)
        self.costs = self._term(np.array(2.0), self.distances / 2, 0.0) - 2 * self.terms[0]
        self.costs[np.triu_indices(n)] = np.inf
        self.lower_bounds = self.costs.min(axis=1)

    def cheapest_pair(self) -> tuple[int, int]:
        while True:
            a = int(self.lower_bounds.argmin())
            b = int(self.costs[a].argmin())
            if self.costs[a, b] <= self.lower_bounds[a]:
                return a, b
            self.lower_bounds[a] = self.costs[a, b]

    def merge(self, a: int, b: int) -> None:
        sizes, distances = self.sizes, self.distances
        share = sizes[b] / (sizes[a] + sizes[b])
        apart = distances[a, b]
        self.terms[a] += self.terms[b] + self.costs[a, b]
        self.traces[a] += self.traces[b] + sizes[a] * share * apart
        if self.scatter is not None:
            step = self.means[b] - self.means[a]
            self.scatter[a] += self.scatter[b] + sizes[a] * share * np.outer(step, step)
            self.means[a] += share * step
        distances[a] = distances[:, a] = np.maximum(
            (1 - share) * (distances[a] - share * apart) + share * distances[b], 0
        )
        sizes[a] += sizes[b]
        self.labels[self.labels == b] = a
        self.alive[b] = False

        self.costs[a] = self.costs[:, a] = self.costs[:, b] = np.inf
        others = np.flatnonzero(self.alive)
        others = others[others != a]
        self.costs[a, others] = self._merged_terms(a, others) - self.terms[a] - self.terms[others]
        self.lower_bounds[a], self.lower_bounds[b] = self.costs[a].min(), np.inf

    def _merged_terms(self, a: int, others: Integers) -> Floats:
        sizes = self.sizes[a] + self.sizes[others]
        weights = self.sizes[a] * self.sizes[others] / sizes
        traces = self.traces[a] + self.traces[others] + weights * self.distances[a, others]
        determinants = np.zeros(len(others))
        if self.scatter is not None:
            full = np.flatnonzero(sizes > self.means.shape[1])  # smaller groups are singular
            steps = self.means[others[full]] - self.means[a]
            C = (weights[full, None] * steps)[:, :, None] * steps[:, None]
            C += self.scatter[others[full]] + self.scatter[a]
            determinants[full] = np.maximum(np.linalg.det(C / sizes[full, None, None]), 0)
        return self._term(sizes, traces, determinants)

    def _term(self, sizes: Floats, traces: Floats, determinants: Floats | float) -> Floats:
        """A group's part of the criterion."""
        term: Floats = sizes * np.log(determinants + (traces + self.h) / sizes)
        return term
