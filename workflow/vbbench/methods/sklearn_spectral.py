"""Spectral clustering of the graph that joins each sample to its nearest neighbours."""

import numpy as np
from sklearn.cluster import SpectralClustering

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats


def fit(X: Floats, seed: int, *, n_clusters: int, n_neighbors: int = 10) -> Clustering:
    model = SpectralClustering(
        n_clusters,
        affinity="nearest_neighbors",
        n_neighbors=min(n_neighbors, len(X) - 1),
        random_state=seed,
    )
    return Clustering(model.fit_predict(X), np.ones(X.shape[1], bool))
