"""Normal scores, and the correlation measured on them."""

import numpy as np
import pytest
from scipy import stats

from tests.auto.helpers import scores_of
from vbvarsel.auto import linear_algebra
from vbvarsel.auto.coding import Ranks, normal_scores
from vbvarsel.auto.likelihoods import Assignment, Scores
from vbvarsel.auto.model import Data
from vbvarsel.auto.path import principal_components, redundancy


def test_a_value_gets_the_moments_of_its_slice_of_the_normal():
    data = scores_of(np.array([[7.0], [3], [np.nan], [3], [9], [3]]))
    slices = {0: (0.6, 0.8), 1: (0, 0.6), 3: (0, 0.6), 4: (0.8, 1)}
    for row, ends in slices.items():
        piece = stats.truncnorm(*stats.norm.ppf(ends))
        assert data.mean[row, 0] == pytest.approx(piece.mean())
        assert data.square[row, 0] == pytest.approx(piece.moment(2))
    assert data.mean[2, 0] == data.square[2, 0] == 0
    assert data.observed[:, 0].tolist() == [1, 1, 0, 1, 1, 1]


@pytest.mark.parametrize(("n", "tolerance"), [(50, 1e-12), (5000, 0.02)])
def test_every_column_gets_mean_0_and_variance_1(n, tolerance):
    rng = np.random.default_rng(0)
    data = scores_of(np.c_[rng.lognormal(size=n), rng.poisson(1, n), rng.random(n) < 0.2])
    np.testing.assert_allclose(data.mean.mean(axis=0), 0, atol=tolerance)
    np.testing.assert_allclose(data.square.mean(axis=0), 1, atol=tolerance)


def test_new_values_are_scored_in_order_and_within_the_old_range():
    ranks = Ranks.learn(np.arange(10.0)[:, None], np.array([0]))
    new = np.array([[-1e9], [0], [0.5], [1], [8.5], [9], [1e9]])
    z = ranks.encode(new, np.float64).mean[:, 0]
    assert (np.diff(z[1:-1]) > 0).all()
    assert (z[0], z[-1]) == (z[1], z[-2])


@pytest.mark.parametrize("missing", [0.0, 0.2])
def test_one_sort_gives_the_same_scores_as_looking_each_value_up(missing):
    rng = np.random.default_rng(0)
    X = np.c_[rng.normal(size=(40, 3)), rng.poisson(2, (40, 3))]
    X[rng.random(X.shape) < missing] = np.nan
    for name, expected in vars(scores_of(X)).items():
        found = getattr(normal_scores(X, np.arange(6)), name)
        assert found is None if expected is None else np.allclose(found, expected, atol=1e-6)


def test_chunks_and_blocks_change_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(30, 9))
    X[3, 7] = np.nan
    whole = scores_of(X)
    monkeypatch.setattr(linear_algebra, "CHUNK_CELLS", 60)
    monkeypatch.setattr(linear_algebra, "CHUNK_COLUMNS", 1)
    monkeypatch.setattr(linear_algebra, "BLOCK_CELLS", 1)
    np.testing.assert_equal(vars(scores_of(X)), vars(whole))
    r, w = rng.random((2, 30)), rng.random((2, 9))
    np.testing.assert_allclose(linear_algebra.over_samples(r, whole.mean), r @ whole.mean)
    np.testing.assert_allclose(linear_algebra.over_variables(w, whole.mean), w @ whole.mean.T)


def test_principal_components_match_the_svd():
    E = np.random.default_rng(0).normal(size=(60, 12)) * np.r_[8, 4, np.ones(10)]
    left, values, _ = np.linalg.svd(E, full_matrices=False)
    expected = (left * values).T[:2]
    np.testing.assert_allclose(abs(principal_components(E, 2)), abs(expected), atol=1e-3)


@pytest.mark.parametrize(("correlation", "eigenvalue"), [(0.0, 1.0), (0.5, 10.5)])
def test_redundancy_is_the_largest_eigenvalue_within_clusters(correlation, eigenvalue):
    rng = np.random.default_rng(0)
    cluster = np.arange(2000) % 2
    x = np.sqrt(1 - correlation) * rng.normal(size=(2000, 20)) + 5 * cluster[:, None]
    x += np.sqrt(correlation) * rng.normal(size=(2000, 1))
    q = Assignment.gaussian((cluster == np.arange(2)[:, None]) * 1.0)
    assert redundancy(Data.of(Scores(x, x**2, None)), q) == pytest.approx(eigenvalue, rel=0.07)
