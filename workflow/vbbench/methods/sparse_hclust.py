"""Sparse hierarchical clustering (Witten and Tibshirani 2010), as R's sparcl runs it.

D holds the squared differences, one row per pair of samples and one column per variable. The
weights depend on D only through M = D'D, which has a closed form.
"""

from collections.abc import Iterator
from typing import Literal, get_args

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import first_maximum, gap_statistic, settled, sparse_weights
from vbvarsel._helpers.arrays import Floats, check_choice, check_integer

Linkage = Literal["complete", "average", "single"]
MAX_ROUNDS = 15
MAX_BYTES = 2e9  # for any one array


def fit(
    X: Floats,
    seed: int,
    *,
    n_clusters: int = 3,
    linkage: Linkage = "complete",
    n_bounds: int = 10,
    permutations: int = 10,
    exact_shuffles: bool = True,
) -> Clustering:
    """Choose the L1 bound by the gap statistic, then cut the weighted tree at `n_clusters`."""
    X, varies = shared.varying_columns(X)
    shared.check_n_clusters(n_clusters, X)
    if n_clusters == 1:
        return Clustering(np.zeros(len(X), np.intp), np.zeros_like(varies))
    check_integer("n_bounds", n_bounds, 1)
    check_integer("permutations", permutations, 1)
    check_choice("linkage", linkage, get_args(Linkage))
    check_choice("exact_shuffles", exact_shuffles, (True, False))
    n, p = X.shape
    if 8 * max(n * (n - 1) / 2, p * p) > MAX_BYTES:
        raise ValueError(f"{n} x {p} is too large: all pairs of samples or variables exceed 2 GB")

    bounds = np.linspace(1.1, max(1.1, 0.7 * np.sqrt(p)), n_bounds)
    M = cross_products(X)
    shuffle = shuffled_cross_products if exact_shuffles else limiting_cross_products
    copies = shuffle(X, permutations, np.random.default_rng(seed))
    gaps = gap_statistic(objectives(M, bounds), np.array([objectives(C, bounds) for C in copies]))
    bound = float(bounds[first_maximum(gaps)])

    weights, objective = fit_weights(M, bound)
    labels = hierarchy.cut_tree(weighted_tree(X, weights, linkage), [n_clusters]).ravel()
    return Clustering(
        labels.astype(np.intp),
        shared.among_all(weights > 0, varies),
        {"bound": bound, "objective": objective, "gaps": gaps.tolist()},
    )


def fit_weights(M: Floats, bound: float) -> tuple[Floats, float]:
    """The weights at one bound, and the objective |Dw|."""
    weights: Floats = np.ones(len(M))
    for _ in range(MAX_ROUNDS):
        Mw = M @ weights
        previous, weights = weights, sparse_weights(Mw / np.sqrt(weights @ Mw), bound)
        if settled(weights, previous):
            break
    return weights, float(np.sqrt(weights @ M @ weights))


def objectives(M: Floats, bounds: Floats) -> Floats:
    return np.array([fit_weights(M, bound)[1] for bound in bounds])


def weighted_tree(X: Floats, weights: Floats, linkage: Linkage) -> Floats:
    Dw = pdist(X[:, weights > 0] * np.sqrt(weights[weights > 0]), "sqeuclidean")
    tree: Floats = hierarchy.linkage(Dw / np.sqrt(2 * Dw @ Dw), linkage)
    return tree


def cross_products(X: Floats) -> Floats:
    """D'D for centred X, by expanding (x_ij - x_i'j)^2 (x_il - x_i'l)^2 and summing over pairs."""
    squares = X**2
    totals = squares.sum(axis=0)
    M: Floats = len(X) * (squares.T @ squares) + np.outer(totals, totals) + 2 * (X.T @ X) ** 2
    return M


def shuffled_cross_products(X: Floats, copies: int, rng: np.random.Generator) -> Iterator[Floats]:
    """D'D after shuffling each column of D on its own."""
    n, p = X.shape
    pairs = n * (n - 1) // 2
    if 4 * pairs * p > MAX_BYTES:
        raise ValueError(
            f"shuffling {pairs} pairs of samples x {p} variables takes {4e-9 * pairs * p:.1f} GB; "
            "set exact_shuffles to false"
        )
    columns = np.empty((p, pairs), dtype=np.float32)
    for _ in range(copies):
        for j in range(p):
            columns[j] = rng.permutation(pdist(X[:, [j]], "sqeuclidean"))
        M = np.zeros((p, p))
        for start in range(0, pairs, 4096):  # long sums need double precision
            block = columns[:, start : start + 4096].astype(np.float64)
            M += block @ block.T
        yield M


def limiting_cross_products(X: Floats, copies: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Draws from the normal limit of `shuffled_cross_products`, without forming D.

    Shuffling leaves the diagonal alone. The other entries are uncorrelated sums over all pairs of
    samples, whose exact means and variances follow from those of D's columns.
    """
    n, p = X.shape
    pairs = n * (n - 1) // 2
    totals = (X**2).sum(axis=0)
    diagonal = n * (X**4).sum(axis=0) + 3 * totals**2
    means = n * totals / pairs
    spreads = np.sqrt(np.maximum(diagonal - pairs * means**2, 0))
    for _ in range(copies):
        noise = np.triu(rng.standard_normal((p, p)), 1)
        M = (noise + noise.T) * np.outer(spreads, spreads / np.sqrt(pairs - 1))
        M += pairs * np.outer(means, means)
        np.fill_diagonal(M, diagonal)
        yield np.maximum(M, 0)
