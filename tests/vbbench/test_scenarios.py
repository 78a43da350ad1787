"""Each generator's moments, and the oracle, against values worked out independently."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from sklearn.metrics import adjusted_rand_score

from vbbench.datasets.scenarios import (
    Scenario,
    classify,
    correlation_matrix,
    normal_plus_t,
    simulate,
)


def draw(**changes):
    scenario = Scenario(**{"n": 60_000, "n_relevant": 4, "p": 7} | changes)
    return scenario, simulate(scenario, seed=0)


def cluster(data, k):
    return data.X[data.labels == k][:, data.relevant]


def test_crook():
    _, data = draw()
    assert_allclose(np.bincount(data.labels) / 60_000, [0.5, 0.3, 0.2], atol=0.01)
    for k, mean in enumerate([0, 2, -2]):
        assert_allclose(data.X[data.labels == k].mean(axis=0), mean * data.relevant, atol=0.04)
        assert_allclose(np.cov(data.X[data.labels == k].T), np.eye(7), atol=0.05)
    # 1 + E[mu²] - E[mu]² = 1 + 2 - 0.04
    assert_allclose(data.X.var(axis=0), np.where(data.relevant, 2.96, 1), atol=0.06)


def test_replicates_have_their_own_order_of_variables():
    first, second = (simulate(Scenario(10, 20), seed) for seed in (0, 1))
    assert first.relevant.sum() == second.relevant.sum() == 20
    assert (first.relevant != second.relevant).any()


@pytest.mark.parametrize(("kind", "distinct"), [("fixed", 1), ("per_cluster", 3), ("per_pair", 18)])
def test_correlations(kind, distinct):
    _, data = draw(correlation=kind, rho=0.5)
    pairs = np.array([matrix[np.triu_indices(4, 1)] for matrix in data.correlations])
    assert len(np.unique(pairs.round(9))) == distinct
    assert 0 < pairs.min() <= pairs.max() <= 0.5 + 1e-9
    for k, matrix in enumerate(data.correlations):
        assert_allclose(np.cov(data.signal[data.labels == k].T), matrix, atol=0.05)
    assert_allclose(np.cov(data.X[:, ~data.relevant].T), np.eye(3), atol=0.03)


def test_an_impossible_correlation_matrix_is_repaired():
    scenario = Scenario(10, 100, correlation="per_pair", rho=0.5)
    matrix = correlation_matrix(scenario, np.random.default_rng(0))
    assert_allclose(np.diag(matrix), 1)
    assert 0 < np.linalg.eigvalsh(matrix)[0] < 0.002


def test_gaussian_noise_reaches_every_variable():
    _, data = draw(noise_sd=0.5)
    assert_allclose(data.X[data.labels == 0].var(axis=0), 1.25, atol=0.04)


def test_t_noise_has_each_clusters_degrees_of_freedom():
    _, data = draw(t_noise_df=[6, 10, 30])
    variances = [cluster(data, k).var() for k in range(3)]
    assert_allclose(variances, [1 + 6 / 4, 1 + 10 / 8, 1 + 30 / 28], atol=0.05)
    assert data.X[:, ~data.relevant].var() == pytest.approx(1, abs=0.02)


def test_multivariate_t_shares_one_scale_per_sample():
    _, data = draw(t_df=3)
    assert stats.kstest((cluster(data, 0) ** 2).mean(axis=1), stats.f(4, 3).cdf).statistic < 0.012
    assert_allclose(draw(t_df=3, standardize=True)[1].X.std(axis=0), 1)


def test_skewed_and_missing():
    _, data = draw(skewed=True, missing=0.2)
    assert np.isnan(data.X).mean() == pytest.approx(0.2, abs=0.005)
    assert np.nanmean(data.X[:, ~data.relevant]) == pytest.approx(np.exp(0.5), abs=0.03)


@pytest.mark.parametrize("df", [2, 3])
@pytest.mark.parametrize("x", [0, -1.3, 6, 40])
def test_the_density_of_normal_plus_t(x, df):
    expected = integrate.quad(lambda z: stats.norm.pdf(z) * stats.t.pdf(x - z, df), -12, 12)[0]
    assert normal_plus_t(np.array([x]), 1, df)[0] == pytest.approx(expected, rel=1e-3)


def test_the_oracle_at_correlation_one_half():
    # The mean of the 20 variables is sufficient. It is N(mu_k, 0.525), so the boundaries are known.
    scenario, data = draw(n_relevant=20, p=20, rho=0.5)
    cuts = [-1 - 0.525 * np.log(0.5 / 0.2) / 2, 1 + 0.525 * np.log(0.5 / 0.3) / 2]
    expected = np.array([2, 0, 1])[np.searchsorted(cuts, data.X.mean(axis=1))]
    assert (classify(scenario, data) == expected).all()
    assert adjusted_rand_score(data.labels, expected) == pytest.approx(0.665, abs=0.01)


def test_the_oracle_with_multivariate_t_and_missing_cells():
    scenario, data = draw(n=200, t_df=3, rho=0.3, missing=0.1)
    for x, label in zip(data.signal, classify(scenario, data), strict=True):
        x = x[~np.isnan(x)]
        shape = 0.3 + 0.7 * np.eye(len(x))
        densities = [stats.multivariate_t.pdf(x - mean, shape=shape, df=3) for mean in (0, 2, -2)]
        assert label == np.argmax(np.multiply([0.5, 0.3, 0.2], densities))


@pytest.mark.parametrize("decomposition", ["svd", "eigh"])
def test_made_up_cohorts_do_not_depend_on_the_signs_that_lapack_chooses(decomposition, monkeypatch):
    from vbbench.benchmark.checks import loadings_of
    from vbbench.datasets.known_truth import Background

    X, signs = np.random.default_rng(0).normal(size=(12, 30)), np.tile([-1, 1], 6)
    original = getattr(np.linalg, decomposition)

    def flipped(*arguments, **options):
        *others, vectors = original(*arguments, **options)
        return *others, vectors * (signs[:, None] if decomposition == "svd" else signs)

    def loadings():
        return Background.of(X, np.tile(["a", "b"], 6)).loadings, loadings_of(X)

    before = loadings()
    monkeypatch.setattr(np.linalg, decomposition, flipped)
    np.testing.assert_allclose(loadings(), before, atol=1e-9)
