"""Consensus clustering (Monti et al. 2003) of k-means, with K by PAC (Senbabaoglu et al. 2014).

PAC is the proportion of ambiguous clustering: of pairs of samples that are neither nearly always
nor nearly never together.
"""

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.cluster import KMeans

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import compact
from vbvarsel._helpers.arrays import Floats, Integers, check_integer

SUBSAMPLE = 0.8
AMBIGUOUS = (0.1, 0.9)


def fit(X: Floats, seed: int, *, max_clusters: int = 10, resamples: int = 100) -> Clustering:
    check_integer("max_clusters", max_clusters, 2)
    check_integer("resamples", resamples, 2)
    points, rng = compact(shared.varying_columns(X)[0]), np.random.default_rng(seed)
    size = max(2, int(SUBSAMPLE * len(X)))
    subsamples = [rng.permutation(len(X))[:size] for _ in range(resamples)]
    matrices = {
        K: consensus(points, K, subsamples, rng) for K in range(2, min(max_clusters, size) + 1)
    }
    low, high = AMBIGUOUS
    pac = {K: float(np.mean((low < pairs) & (pairs <= high))) for K, pairs in matrices.items()}
    K = min(pac, key=pac.__getitem__)
    labels = hierarchy.cut_tree(hierarchy.linkage(1 - matrices[K], "average"), [K]).ravel()
    return Clustering(labels.astype(np.intp), np.ones(X.shape[1], bool), {"pac": pac})


def consensus(X: Floats, K: int, subsamples: list[Integers], rng: np.random.Generator) -> Floats:
    """For each pair of samples, the share of the subsamples with both that put them together."""
    member = np.zeros((len(X), len(subsamples), K), dtype=np.float32)
    for index, rows in enumerate(subsamples):
        kmeans = KMeans(K, n_init=1, random_state=int(rng.integers(2**31)))
        member[rows, index, kmeans.fit_predict(X[rows])] = 1
    drawn, placed = member.sum(axis=2), member.reshape(len(X), -1)
    shares = (placed @ placed.T).astype(float) / np.maximum(drawn @ drawn.T, 1)
    return squareform(shares, checks=False)
