"""Sparse K-means (Witten and Tibshirani 2010), as R's sparcl runs it."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import first_maximum, gap_statistic, settled, sparse_weights
from vbvarsel._helpers.arrays import Floats, Integers, check_choice, check_integer

MAX_ROUNDS = 6


class SparseFit(NamedTuple):
    labels: Integers
    weights: Floats
    objective: float  # the weighted between-cluster sum of squares


def fit(
    X: Floats,
    seed: int,
    *,
    n_clusters: int = 3,
    standardize: bool = True,
    n_bounds: int = 10,
    permutations: int = 25,
    starts: int = 20,
) -> Clustering:
    """Choose the L1 bound by the gap statistic, then fit afresh at that bound."""
    X, varies = shared.varying_columns(X)
    shared.check_n_clusters(n_clusters, X)
    if n_clusters == 1:
        return Clustering(np.zeros(len(X), np.intp), np.zeros_like(varies))
    check_integer("n_bounds", n_bounds, 1)
    check_integer("permutations", permutations, 1)
    check_integer("starts", starts, 1)
    check_choice("standardize", standardize, (True, False))
    if standardize:
        X = X / X.std(axis=0, ddof=1)
    rng = np.random.default_rng(seed)
    bounds = np.geomspace(1.2, 0.9 * np.sqrt(X.shape[1]), n_bounds)

    def objectives(data: Floats) -> Floats:
        return np.array([f.objective for f in fit_path(data, n_clusters, bounds, starts, rng)])

    observed = objectives(X)
    shuffled = np.array([objectives(rng.permuted(X, axis=0)) for _ in range(permutations)])
    gaps = gap_statistic(observed, shuffled)
    chosen = bounds[[first_maximum(gaps)]]
    (final,) = fit_path(X, n_clusters, chosen, starts, rng)
    return Clustering(
        final.labels,
        shared.among_all(final.weights > 0, varies),
        {"bound": float(chosen[0]), "objective": final.objective, "gaps": gaps.tolist()},
    )


def fit_path(
    X: Floats, K: int, bounds: Floats, starts: int, rng: np.random.Generator
) -> list[SparseFit]:
    """One fit of centred X per bound, each starting from the partition of the one before."""
    p = X.shape[1]
    labels = from_random_starts(X, K, starts, rng)
    fits = []
    for bound in bounds:
        weights: Floats = np.full(p, p**-0.5)
        for round_ in range(MAX_ROUNDS):
            if round_:
                weighted = X[:, weights > 0] * np.sqrt(weights[weights > 0])
                labels = from_partition(weighted, labels, K, rng)
            scores = between_sums_of_squares(X, labels, K)
            previous, weights = weights, sparse_weights(scores, bound)
            if settled(weights, previous):
                break
        fits.append(SparseFit(labels, weights, float(weights @ scores)))
    return fits


# K-means by Hartigan's criterion, for many starts at once.
#
# Lloyd's algorithm, the one in SciPy and scikit-learn, stalls when there are many noise variables
# because a sample pulls its own centre towards itself. Hartigan's criterion allows for that.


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
    """Squared distances, starts x K x n, minus each row's own squared norm."""
    distances: Floats = (-2 * centres.reshape(-1, X.shape[1])) @ X.T
    distances += np.einsum("skj,skj->sk", centres, centres).reshape(-1, 1)
    return distances.reshape(*centres.shape[:2], -1)
