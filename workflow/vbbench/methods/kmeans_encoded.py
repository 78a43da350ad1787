"""k-means on layers or categories, after the usual scaling and one-hot encoding."""

from collections.abc import Mapping, Sequence

import numpy as np

from vbbench.methods import kmeans
from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats, Mask

FEW_VALUES = 5


def fit(
    X: Floats,
    seed: int,
    *,
    n_clusters: int,
    layers: Mapping[str, int] | None = None,
    categorical: Sequence[int] | None = None,
) -> Clustering:
    """Categories are one-hot, and each layer is scaled to a total variance of 1.

    Beside categories, a number with few values is one-hot too, and any other gets a variance of
    1/2, like a balanced binary variable after encoding. A missing value gets its column's mean.
    """
    coded = np.isin(np.arange(X.shape[1]), categorical or [])
    edges = np.cumsum(list((layers or {}).values()), dtype=int)[:-1]
    blocks = map(encoded, np.split(X, edges, axis=1), np.split(coded, edges))
    points = np.hstack([block / (np.linalg.norm(block) or 1) for block in blocks])
    labels = kmeans.fit(points, seed, n_clusters=n_clusters).labels
    return Clustering(labels, np.ones(X.shape[1], bool))


def encoded(X: Floats, coded: Mask) -> Floats:
    numbers = X
    if coded.any():
        coded = coded | [len(np.unique(x[~np.isnan(x)])) <= FEW_VALUES for x in X.T]
        numbers = X[:, ~coded] / np.sqrt(2 * np.nanvar(X[:, ~coded], axis=0))
    block = np.hstack([numbers, *map(one_hot, X[:, coded].T)])
    return np.asarray(np.nan_to_num(block - np.nanmean(block, axis=0)))


def one_hot(codes: Floats) -> Floats:
    absent = np.isnan(codes)
    return np.where(absent[:, None], np.nan, codes[:, None] == np.unique(codes[~absent]))
