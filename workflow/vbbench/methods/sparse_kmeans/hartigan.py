"""K-means by Hartigan's criterion, for many starts at once.

Lloyd's algorithm, the one in SciPy and scikit-learn, stalls when there are many noise variables
because a sample pulls its own centre towards itself. Hartigan's criterion allows for that.
"""

import numpy as np

from vbvarsel.arrays import Floats, Integers


def from_random_starts(X: Floats, K: int, starts: int, rng: np.random.Generator) -> Integers:
    """The best partition from `starts` sets of K distinct rows."""
    distinct = np.unique(X @ rng.standard_normal(X.shape[1]), return_index=True)[1]
    # Few variables with tied values can leave fewer than K distinct rows.
    candidates = np.sort(distinct) if len(distinct) >= K else np.arange(len(X))
    rows = np.array([rng.choice(candidates, K, replace=False) for _ in range(starts)])
    labels = _distances(X, X[rows]).argmin(axis=1)
    np.put_along_axis(labels, rows, np.arange(K), axis=1)
    return best_refinement(X, labels, K)


def from_partition(X: Floats, labels: Integers, K: int, rng: np.random.Generator) -> Integers:
    """Start at a partition's means, or at random if one of them is nearest to no row."""
    nearest = _distances(X, _means(X, labels[None], K)[1]).argmin(axis=1)
    if len(np.unique(nearest)) < K:
        return from_random_starts(X, K, 10, rng)
    return best_refinement(X, nearest, K)


def between_sums_of_squares(X: Floats, labels: Integers, K: int) -> Floats:
    """One per column of centred X."""
    sizes, means = _means(X, labels[None], K)
    sums: Floats = sizes[0] @ means[0] ** 2
    return sums


def best_refinement(X: Floats, labels: Integers, K: int) -> Integers:
    """Improve each start (a row of `labels`) until no single transfer helps; return the best.

    A step makes all transfers that would help on their own. If together they do not, it is tried
    again with the more useful half of them, down to the single best, which must help.
    """
    labels = labels.copy()
    n = len(X)
    norms = np.einsum("ij,ij->i", X, X)
    negligible = 1e-12 * norms.sum()
    sizes, means = _means(X, labels, K)
    between = np.einsum("sk,skj,skj->s", sizes, means, means)
    limit = np.full(len(labels), n)
    active = np.arange(len(labels))
    while len(active):
        own = labels[active, None] == np.arange(K)[:, None]
        size = sizes[active, :, None]
        distances = _distances(X, means[active]) + norms
        saving = (own * distances * ((size > 1) * size / np.maximum(size - 1, 1))).sum(axis=1)
        costs = np.where(own, np.inf, distances * (size / (size + 1)))
        gain = saving - costs.min(axis=1)
        moves = gain > negligible
        for s in np.flatnonzero(moves.sum(axis=1) > limit[active]):
            moves[s, np.argsort(-gain[s])[limit[active[s]] :]] = False

        trial = np.where(moves, costs.argmin(axis=1), labels[active])
        trial_sizes, trial_means = _means(X, trial, K)
        trial_between = np.einsum("sk,skj,skj->s", trial_sizes, trial_means, trial_means)
        better = (trial_between > between[active] + negligible / 2) & trial_sizes.all(axis=1)
        kept = active[better]
        labels[kept], between[kept] = trial[better], trial_between[better]
        sizes[kept], means[kept] = trial_sizes[better], trial_means[better]
        limit[active] = np.where(better, np.minimum(2 * limit[active], n), moves.sum(axis=1) // 2)
        active = active[limit[active] > 0]
    best: Integers = labels[between.argmax()]
    return best


def _means(X: Floats, labels: Integers, K: int) -> tuple[Floats, Floats]:
    members = (labels[:, None] == np.arange(K)[:, None]).astype(np.float64)
    sizes = members.sum(axis=2)
    sums = (members.reshape(-1, len(X)) @ X).reshape(len(labels), K, -1)
    return sizes, sums / np.maximum(sizes, 1)[:, :, None]


def _distances(X: Floats, centres: Floats) -> Floats:
    """Squared distances, starts x K x n, less each row's own squared norm."""
    products = (centres.reshape(-1, X.shape[1]) @ X.T).reshape(*centres.shape[:2], -1)
    distances: Floats = (centres**2).sum(axis=2, keepdims=True) - 2 * products
    return distances
