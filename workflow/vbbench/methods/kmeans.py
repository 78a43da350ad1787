"""scikit-learn's k-means on all variables."""

import numpy as np
from sklearn.cluster import KMeans

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats


def fit(X: Floats, seed: int, *, n_clusters: int, n_init: int = 10) -> Clustering:
    model = KMeans(n_clusters, n_init=n_init, random_state=seed).fit(X)
    return Clustering(model.labels_, np.ones(X.shape[1], bool), {"inertia": float(model.inertia_)})
