"""k-means, with the K whose clusters have the largest mean silhouette."""

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import pairwise_distances, silhouette_score

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import compact
from vbvarsel._helpers.arrays import Floats, check_integer


def fit(X: Floats, seed: int, *, max_clusters: int = 10, n_init: int = 10) -> Clustering:
    check_integer("max_clusters", max_clusters, 2)
    points = compact(shared.varying_columns(X)[0])
    distances = pairwise_distances(points)
    partitions = {
        K: KMeans(K, n_init=n_init, random_state=seed).fit_predict(points)
        for K in range(2, min(max_clusters, len(X) - 1) + 1)
    }
    silhouettes = {
        K: float(silhouette_score(distances, labels, metric="precomputed"))
        for K, labels in partitions.items()
    }
    best = max(silhouettes, key=silhouettes.__getitem__)
    return Clustering(partitions[best], np.ones(X.shape[1], bool), {"silhouettes": silhouettes})
