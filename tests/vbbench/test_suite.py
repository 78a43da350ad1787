"""The suite of simulations."""

import numpy as np
import pytest
from scipy import stats

from vbbench.datasets import suite
from vbbench.datasets.recipes import signature
from vbbench.scoring import adjusted_rand

# Of the data, labels, oracle and markers from seed 0. A released suite never changes.
VERSION_1 = {
    "one_cluster": -168.59,
    "one_cluster_correlated": -77.28,
    "three_clusters": -7.579,
    "few_samples": 48.935,
    "few_variables": -52.129,
    "many_variables": 61.04,
    "unequal_sizes": 67.46,
    "rare_cluster": -78.016,
    "eight_clusters": -13.62,
    "nested": -273.989,
    "nested_correlated": 229.036,
    "spread_alone": -13.829,
    "unequal_spreads": 192.847,
    "correlated": -100.279,
    "strong_factors": -202.221,
    "heavy_tails": 171.177,
    "counts": 6616.68,
    "log_counts": -155.078,
}


def test_version_1_is_as_it_was_released():
    found = {}
    for name, design in suite.SUITES[1].items():
        X, labels, relevant, oracle = suite.draw(design, 0)
        found[name] = sum(map(signature, (X, np.c_[labels, oracle] * 1.0, relevant[None] * 1.0)))
    assert found == pytest.approx(VERSION_1, abs=1e-3)


@pytest.mark.parametrize("name", suite.SUITES[1])
def test_the_oracle_finds_the_clusters_and_a_samples_mean_does_not(name):
    design = suite.SUITES[1][name]
    X, labels, relevant, oracle = suite.draw(design, 1)
    assert tuple(np.bincount(labels)) == design.sizes and adjusted_rand(labels, oracle) > 0.8
    if (K := len(design.sizes)) > 1:
        assert adjusted_rand(labels, stats.rankdata(X.mean(axis=1)) * K // (len(X) + 1)) < 0.3
    if design.noise in ("independent", "t") and K > 1:
        p_values = stats.kruskal(*(X[labels == k][:, ~relevant] for k in range(K))).pvalue
        assert p_values.min() > 1e-3 / len(p_values)


def test_the_oracles_likelihoods_are_those_of_scipy():
    rng, labels = np.random.RandomState(0), np.arange(6) % 2
    means, sd = rng.normal(size=(2, 40)), np.array([[1.0], [2.0]]) * np.ones(40)
    L = suite.loadings(suite.Design((3, 3), 40, noise="modules"), rng)
    X, ours = suite.gaussian(means, sd, L, labels, rng)
    correlation = L.T @ L + np.eye(40) / 2
    exact = [
        stats.multivariate_normal(m, correlation * s**2).logpdf(X)
        for m, s in zip(means, (1, 2), strict=True)
    ]
    np.testing.assert_allclose(np.subtract(*ours), np.subtract(*exact))
    X, ours = suite.heavy_tailed(means, labels, rng)
    exact = stats.t(3).logpdf(X - means[:, None]).sum(axis=2)
    np.testing.assert_allclose(np.subtract(*ours), np.subtract(*exact))
