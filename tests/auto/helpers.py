"""Simulated data, and the model's inputs made from them."""

import numpy as np

from vbvarsel.auto.scores import column_quantiles, normal_scores, varying_columns


def three_clusters(seed, n=100, relevant=20, p=200, shift=2.0, noise=None, missing=0.0):
    """The paper's simulation, relevant variables first. `noise(rng, shape)` replaces theirs."""
    rng = np.random.default_rng(seed)
    truth = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    X = rng.normal(size=(n, p))
    if noise is not None:
        X[:, :relevant] = noise(rng, (n, relevant))
    X[:, :relevant] += np.array([0, shift, -shift])[truth, None]
    X[rng.random(X.shape) < missing] = np.nan
    return X, truth


def scores_of(X, dtype=np.float64):
    quantiles = column_quantiles(X)
    return normal_scores(X, quantiles, varying_columns(quantiles), dtype)
