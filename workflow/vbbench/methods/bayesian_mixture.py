"""scikit-learn's variational Gaussian mixture on all variables, with its default priors."""

import numpy as np
from sklearn.mixture import BayesianGaussianMixture

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats


def fit(
    X: Floats,
    seed: int,
    *,
    max_clusters: int = 5,
    covariance_type: str = "diag",
    max_iter: int = 500,
) -> Clustering:
    # The default prior, which scikit-learn reaches by way of a J x J matrix. Given, it cannot be 0.
    variance = np.maximum(X.var(axis=0, ddof=1), np.finfo(float).tiny)
    model = BayesianGaussianMixture(
        n_components=max_clusters,
        covariance_type=covariance_type,
        covariance_prior=variance if covariance_type == "diag" else None,
        max_iter=max_iter,
        random_state=seed,
    )
    labels = model.fit_predict(X)
    return Clustering(labels, np.ones(X.shape[1], bool), {"converged": bool(model.converged_)})
