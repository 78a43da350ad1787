"""A control that ignores the data: it shows the scores expected by chance."""

import numpy as np

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats


def fit(X: Floats, seed: int, *, n_clusters: int) -> Clustering:
    rng = np.random.default_rng(seed)
    n, p = len(X), int(X.shape[1])
    return Clustering(rng.integers(n_clusters, size=n, dtype=np.intp), rng.random(p) < 0.5)
