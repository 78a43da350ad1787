import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import three_clusters
from vbvarsel import AutoVBVarSel, VBVarSel
from vbvarsel.analysis.stability import _compare, adjusted_rand, assess_stability


@pytest.fixture(scope="module")
def clear():
    X, truth = three_clusters(0, p=40, shift=3.0)
    return X, truth, AutoVBVarSel().fit(X)


def test_figures_of_a_worked_example():
    refits = np.array([[0, 0, 1, 1, -1, -1], [1, 0, 0, -1, 0, -1]])
    result = _compare(np.array([0, 0, 1, 1, 1, 2]), refits, np.zeros(1))
    np.testing.assert_allclose(result.clusters, [3 / 4, 5 / 6, np.nan])
    np.testing.assert_allclose(result.samples, [3 / 4, 5 / 8, 5 / 6, 1, 2 / 3, np.nan])
    np.testing.assert_allclose(result.consensus[1], [0.5, 1, 0.5, 0, 1, 0])
    np.testing.assert_allclose(result.ari, [1, 0])
    assert result.n_clusters.tolist() == [2, 2]


@pytest.mark.filterwarnings("error")
def test_clear_clusters_are_stable(clear):
    X, truth, _ = clear
    frame, calls = pd.DataFrame(X).add_prefix("gene"), []
    model = AutoVBVarSel().fit(frame)
    result = assess_stability(
        model, frame, n_resamples=5, random_state=0, progress=lambda: calls.append(1)
    )
    assert len(calls) == 5
    np.testing.assert_array_equal(result.consensus, truth[:, None] == truth)
    np.testing.assert_array_equal(result.variables, np.arange(40) < 20)
    assert result.clusters.tolist() == [1, 1, 1]
    assert result.samples.min() == result.ari.min() == 1
    assert ((result.labels >= 0).sum(axis=0) == 4).all()


def test_slices_of_a_gaussian_cloud_are_unstable_and_a_seed_repeats():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(100, 30)) + rng.normal(size=(100, 3)) @ rng.normal(size=(3, 30))
    model = AutoVBVarSel(n_clusters=4).fit(X)
    first, again = (assess_stability(model, X, n_resamples=4, random_state=1) for _ in range(2))
    assert first.clusters.min() < 0.75
    np.testing.assert_array_equal(first.labels, again.labels)


def test_the_papers_estimator_with_a_given_start(clear):
    X, truth, _ = clear
    model = VBVarSel(3, init=np.eye(3)[truth]).fit(X)
    result = assess_stability(model, X, n_resamples=3, random_state=0)
    assert result.ari.tolist() == [1, 1, 1]
    assert model.init.shape == (100, 3)


@pytest.mark.parametrize("settings", [{"n_resamples": 0}, {"fraction": 0}, {"fraction": 1.5}])
def test_bad_settings_are_named(clear, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        assess_stability(clear[2], clear[0], **settings)


def test_other_data_and_unfitted_estimators_are_refused(clear):
    X, _, model = clear
    with pytest.raises(ValueError, match="50 samples"):
        assess_stability(model, X[:50])
    with pytest.raises(NotFittedError):
        assess_stability(AutoVBVarSel(), X)


@pytest.mark.parametrize(("K", "L"), [(1, 1), (1, 3), (2, 2), (4, 7), (30, 30)])
def test_the_adjusted_rand_index_is_that_of_scikit_learn(K, L):
    rng = np.random.default_rng(0)
    first = rng.integers(K, size=30)
    for second in (rng.integers(L, size=30), first % L, np.arange(30)):
        assert adjusted_rand(first, second) == pytest.approx(adjusted_rand_score(first, second))
