"""Simulated data, and the model's inputs made from them."""

import numpy as np

from vbvarsel.auto.coding import Ranks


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
    return Ranks.learn(X, np.arange(X.shape[1])).encode(X, dtype)


def categorical_clusters(seed, truth, n_levels, relevant=20, p=40):
    """Codes whose first variables have their own frequencies in each cluster."""
    rng = np.random.default_rng([seed, n_levels])
    frequencies = rng.dirichlet(np.full(n_levels, 0.2), (truth.max() + 1, p))
    frequencies = 0.9 * frequencies + 0.1 / n_levels
    frequencies[:, relevant:] = 1 / n_levels
    codes = (rng.random((len(truth), p, 1)) > frequencies.cumsum(axis=2)[truth]).sum(axis=2)
    return codes.astype(float)


def omics_like(seed, n=120, p=800, n_clusters=3, shift=3.0):
    """Twelve markers a subtype, over 40 factors that move every variable and samples' levels."""
    rng = np.random.default_rng(seed)
    truth = np.arange(n) % n_clusters
    factors = rng.normal(size=(n, 40)) / np.arange(1, 41) ** 0.5
    X = factors @ rng.normal(scale=0.3, size=(40, p)) + rng.normal(scale=0.6, size=(n, p))
    X[:, : 12 * n_clusters] += shift * (truth[:, None] == np.arange(12 * n_clusters) // 12)
    return X + rng.normal(size=(n, 1)) + rng.normal(8, 2, p), truth
