"""A Gaussian mixture on the leading principal components, with K and covariance chosen by BIC."""

import numpy as np
from sklearn.decomposition import PCA
from sklearn.mixture import GaussianMixture

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats, check_integer

PATIENCE = 2  # numbers of clusters that are tried beyond the best so far


def fit(X: Floats, seed: int, *, n_components: int = 10, max_clusters: int = 10) -> Clustering:
    check_integer("n_components", n_components, 1)
    check_integer("max_clusters", max_clusters, 1)
    centred = shared.varying_columns(X)[0]
    d = min(n_components, centred.shape[1], len(X) - 1)
    scores = PCA(d, random_state=seed).fit_transform(centred)
    scores /= scores[:, 0].std()  # scikit-learn adds a fixed 1e-6 to each variance
    fits = []
    # With fewer samples in a cluster its covariance is singular, and that would win any BIC.
    for covariance, smallest in (("tied", 1), ("diag", 3), ("full", d + 2)):
        lowest, best_K = np.inf, 1
        for K in range(1, min(max_clusters, len(X) // 2) + 1):
            if best_K + PATIENCE < K:
                break
            model = GaussianMixture(K, covariance_type=covariance, random_state=seed)
            labels, bic = model.fit_predict(scores), model.bic(scores)
            if np.bincount(labels, minlength=K).min() >= smallest and bic < lowest:
                lowest, best_K = bic, K
                fits.append((float(bic), covariance, labels))
    bic, covariance, labels = min(fits, key=lambda fit: fit[0])
    return Clustering(labels, np.ones(X.shape[1], bool), {"bic": bic, "covariance": covariance})
