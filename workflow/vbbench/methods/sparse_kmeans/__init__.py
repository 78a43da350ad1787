"""Sparse K-means (Witten and Tibshirani 2010), as R's sparcl runs it."""

from typing import NamedTuple

import numpy as np

from vbbench.methods.contract import Clustering
from vbbench.methods.shared import inputs
from vbbench.methods.shared.sparsity import first_maximum, gap_statistic, settled, sparse_weights
from vbbench.methods.sparse_kmeans import hartigan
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
    X, varies = inputs.varying_columns(X)
    inputs.check_n_clusters(n_clusters, X)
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
        inputs.among_all(final.weights > 0, varies),
        {"bound": float(chosen[0]), "objective": final.objective, "gaps": gaps.tolist()},
    )


def fit_path(
    X: Floats, K: int, bounds: Floats, starts: int, rng: np.random.Generator
) -> list[SparseFit]:
    """One fit of centred X per bound, each starting from the partition of the one before."""
    p = X.shape[1]
    labels = hartigan.from_random_starts(X, K, starts, rng)
    fits = []
    for bound in bounds:
        weights: Floats = np.full(p, p**-0.5)
        for round_ in range(MAX_ROUNDS):
            if round_:
                weighted = X[:, weights > 0] * np.sqrt(weights[weights > 0])
                labels = hartigan.from_partition(weighted, labels, K, rng)
            scores = hartigan.between_sums_of_squares(X, labels, K)
            previous, weights = weights, sparse_weights(scores, bound)
            if settled(weights, previous):
                break
        fits.append(SparseFit(labels, weights, float(weights @ scores)))
    return fits
