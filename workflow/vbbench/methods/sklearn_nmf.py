"""Non-negative matrix factorisation, with each sample in the cluster of its largest factor."""

import numpy as np
from sklearn.decomposition import NMF

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats


def fit(X: Floats, seed: int, *, n_clusters: int, max_iter: int = 200) -> Clustering:
    centred, varies = shared.varying_columns(X)
    # Values with a sign become two columns, for above and below the mean (Kim and Tidor, 2003).
    parts = X[:, varies] if X.min() >= 0 else np.hstack([centred, -centred]).clip(0)
    model = NMF(n_clusters, init="nndsvda", max_iter=max_iter, random_state=seed)
    amounts = model.fit_transform(parts) * np.linalg.norm(model.components_, axis=1)
    return Clustering(amounts.argmax(axis=1), np.ones(X.shape[1], bool))
