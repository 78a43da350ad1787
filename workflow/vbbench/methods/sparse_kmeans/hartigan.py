"""K-means by Hartigan's criterion, for many starts at once.

Lloyd's algorithm, the one in SciPy and scikit-learn, stalls when there are many noise variables
because a sample pulls its own centre towards itself. Hartigan's criterion allows for that.
"""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from vbvarsel._helpers.arrays import Floats, Integers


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
    labels, n = labels.copy(), len(X)
    sizes, means = _means(X, labels, K)
    sums = sizes[:, :, None] * means
    between = np.einsum("skj,skj->s", sums, means)
    total = float(np.vdot(X, X))
    # Transfers are proposed in single precision, in a unit that suits it, and accepted in double.
    unit = np.sqrt(total / n) or 1.0
    rough = (X / unit).astype(np.float32)
    norms = np.einsum("ij,ij->i", rough, rough)
    limit = np.full(len(labels), n)
    active = np.arange(len(labels))
    while len(active):
        size, own = sizes[active].astype(np.float32), labels[active]
        costs = _distances(rough, (sums[active] / (unit * size[:, :, None])).astype(np.float32))
        costs += norms
        starts = np.arange(len(active))[:, None]
        at_own = (starts * K + own) * n + np.arange(n)
        gain = costs.take(at_own) * ((size > 1) * size / np.maximum(size - 1, 1))[starts, own]
        costs *= (size / (size + 1))[:, :, None]
        costs.put(at_own, np.inf)
        gain -= costs.min(axis=1)
        moves = gain > 0
        for s in np.flatnonzero(moves.sum(axis=1) > limit[active]):
            moves[s, np.argsort(-gain[s])[limit[active[s]] :]] = False

        start, row = np.nonzero(moves)
        target = costs[start, :, row].argmin(axis=1)
        transfers = _transfers(start * K + own[start, row], start * K + target, len(active) * K)
        trial_sizes = sizes[active] + (transfers @ np.ones(len(row))).reshape(-1, K)
        trial_sums = sums[active] + (transfers @ X[row]).reshape(len(active), K, -1)
        squares = np.einsum("skj,skj->sk", trial_sums, trial_sums)
        trial_between = (squares / np.maximum(trial_sizes, 1)).sum(axis=1)
        better = (trial_between > between[active] + 1e-12 * total) & trial_sizes.all(axis=1)
        kept, made = active[better], better[start]
        labels[active[start[made]], row[made]] = target[made]
        sizes[kept], sums[kept] = trial_sizes[better], trial_sums[better]
        between[kept] = trial_between[better]
        limit[active] = np.where(better, np.minimum(2 * limit[active], n), moves.sum(axis=1) // 2)
        active = active[limit[active] > 0]
    best: Integers = labels[between.argmax()]
    return best


def _transfers(origins: Integers, targets: Integers, n_clusters: int) -> Any:
    """A sparse column for each transfer: -1 in the cluster that it leaves, 1 in its new one."""
    count = len(origins)
    entries = np.tile([-1.0, 1.0], count), np.column_stack([origins, targets]).ravel()
    return csc_array((*entries, np.arange(0, 2 * count + 1, 2)), shape=(n_clusters, count))


def _means(X: Floats, labels: Integers, K: int) -> tuple[Floats, Floats]:
    members = (labels[:, None] == np.arange(K)[:, None]).astype(np.float64)
    sizes = members.sum(axis=2)
    sums = (members.reshape(-1, len(X)) @ X).reshape(len(labels), K, -1)
    return sizes, sums / np.maximum(sizes, 1)[:, :, None]


def _distances(X: Floats, centres: Floats) -> Floats:
    """Squared distances, starts x K x n, less each row's own squared norm."""
    distances: Floats = (-2 * centres.reshape(-1, X.shape[1])) @ X.T
    distances += np.einsum("skj,skj->sk", centres, centres).reshape(-1, 1)
    return distances.reshape(*centres.shape[:2], -1)
