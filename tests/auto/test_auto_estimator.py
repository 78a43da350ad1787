"""The estimator's contract: interface, invariances and awkward data."""

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from tests.auto.helpers import three_clusters
from vbvarsel import AutoVBVarSel
from vbvarsel.auto import classifier, estimator, reading


@pytest.fixture(scope="module")
def fitted():
    X, truth = three_clusters(0, p=60)
    return X, truth, AutoVBVarSel().fit(X)


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks([AutoVBVarSel()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_fitted_attributes_agree(fitted):
    X, truth, model = fitted
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert (np.diff(np.bincount(model.labels_)) <= 0).all()
    np.testing.assert_allclose(model.predict_proba(X), model.responsibilities_)
    assert set(model.ranking_[:20]) == set(np.flatnonzero(model.selected_)) == set(range(20))
    assert (np.diff(model.log_bayes_factor_[model.ranking_]) < 0).all()
    assert model.converged_
    assert model.elbo_ == model.elbo_trace_[-1]
    assert len(model.elbo_trace_) == model.n_iter_


def test_new_samples_are_assigned(fitted):
    X, truth = three_clusters(1, p=60, missing=0.1)
    assert adjusted_rand_score(truth, fitted[2].predict(X)) > 0.95


def test_path_holds_every_size_and_peaks_at_the_answer(fitted):
    model = fitted[2]
    assert list(model.path_) == list(range(1, len(model.path_) + 1))
    assert len(model.path_) > 3
    assert max(model.path_, key=lambda K: model.path_[K].elbo) == 3
    assert all(len(set(candidate.labels)) == K for K, candidate in model.path_.items())
    np.testing.assert_array_equal(model.path_[3].labels, model.labels_)
    assert not model.path_[1].selected.any()


def test_progress_reports_the_search(fitted):
    X, _, model = fitted
    steps = []
    AutoVBVarSel().fit(X, progress=lambda K, elbo: steps.append((K, elbo)))
    assert {K for K, _ in steps} == set(model.path_)
    assert max(elbo for _, elbo in steps) == pytest.approx(model.elbo_, abs=1)


def test_state_restores_predictions_and_names(fitted, tmp_path):
    frame = pd.DataFrame(fitted[0]).add_prefix("gene").assign(constant=1.0)
    model = AutoVBVarSel().fit(frame)
    np.savez(tmp_path / "model.npz", **model.state())
    with np.load(tmp_path / "model.npz", allow_pickle=False) as state:
        restored = AutoVBVarSel().restore(state)
    np.testing.assert_array_equal(restored.predict_proba(frame), model.predict_proba(frame))
    assert list(restored.get_feature_names_out()) == [f"gene{j}" for j in range(20)]


@pytest.mark.parametrize(
    "change",
    [lambda X: X * np.logspace(-9, 9, 60), lambda X: 1e6 - X * 3, np.exp],
    ids=["units", "reflected", "not logged"],
)
def test_monotone_changes_of_scale_change_nothing(fitted, change):
    X, _, model = fitted
    changed = AutoVBVarSel().fit(change(X))
    np.testing.assert_array_equal(changed.labels_, model.labels_)
    np.testing.assert_allclose(changed.log_bayes_factor_, model.log_bayes_factor_, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_order_changes_nothing_even_when_clusters_overlap(seed):
    X, _ = three_clusters(seed, p=60, shift=1.0, missing=0.05)
    rng = np.random.default_rng(seed)
    X[:, 15:40] += rng.normal(size=(100, 1)) / 2
    rows, columns = rng.permutation(100), rng.permutation(60)
    model, shuffled = AutoVBVarSel().fit(X), AutoVBVarSel().fit(X[rows][:, columns])
    assert model.n_clusters_ > 1
    assert adjusted_rand_score(model.labels_[rows], shuffled.labels_) == 1
    np.testing.assert_allclose(shuffled.inclusion_, model.inclusion_[columns], atol=1e-6)


def test_constant_and_empty_columns_are_ignored_and_ranked_last(fitted):
    X, _, model = fitted
    with pytest.warns(UserWarning, match=r"Constant .*: 0, 1"):
        padded = AutoVBVarSel().fit(np.c_[np.full(100, 0.1), np.full(100, np.nan), X])
    np.testing.assert_allclose(padded.responsibilities_, model.responsibilities_)
    assert padded.elbo_ == pytest.approx(model.elbo_)
    assert list(padded.ranking_[-2:]) == [0, 1]
    assert not padded.inclusion_[:2].any()


def test_a_variable_missing_in_a_whole_cluster_and_a_sample_missing_everywhere(fitted):
    X, truth = fitted[0].copy(), fitted[1]
    X[truth == 1, :5] = np.nan
    X[0] = np.nan
    model = AutoVBVarSel().fit(X)
    assert adjusted_rand_score(truth[1:], model.labels_[1:]) == 1
    assert model.selected_[:20].all()
    np.testing.assert_allclose(
        model.responsibilities_[0], np.bincount(model.labels_) / 100, atol=0.02
    )


def test_counts_and_duplicated_samples(fitted):
    X, truth, _ = fitted
    rows = np.r_[:100, :30]
    model = AutoVBVarSel().fit(X[rows].round().astype(int))
    assert adjusted_rand_score(truth[rows], model.labels_) > 0.95


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "X",
    [
        np.ones((5, 3)),
        np.full((5, 3), np.nan),
        np.array([[0.0], [1.0]]),
        np.array([[0.0, 1.0], [1.0, np.nan], [np.nan, 2.0]]),
        np.random.default_rng(0).normal(size=(3, 50)),
        np.random.default_rng(0).normal(size=(50, 1)),
        np.eye(6),
    ],
)
def test_degenerate_data_give_one_cluster(X):
    model = AutoVBVarSel().fit(X)
    assert model.n_clusters_ == 1
    assert not model.selected_.any()
    assert np.isfinite(model.elbo_)
    assert np.isfinite(model.score(X))


@pytest.mark.parametrize("K", [1, 2, 3, 4])
def test_a_given_number_of_clusters_is_kept(fitted, K):
    assert AutoVBVarSel(n_clusters=K, max_clusters=2).fit(fitted[0]).n_clusters_ == K


def test_more_clusters_than_the_data_support_are_filled_with_a_warning(fitted):
    X = fitted[0]
    with pytest.warns(ConvergenceWarning, match=r"support only .* of n_clusters=20"):
        model = AutoVBVarSel(n_clusters=20).fit(X)
    assert model.n_clusters_ == 20
    np.testing.assert_array_equal(model.predict(X), model.labels_)


def test_stopping_at_max_clusters_warns(fitted):
    with pytest.warns(ConvergenceWarning, match="max_clusters=2"):
        assert AutoVBVarSel(max_clusters=2).fit(fitted[0]).n_clusters_ == 2


@pytest.mark.parametrize(
    "settings",
    [
        {"max_clusters": 0},
        {"max_clusters": 2.5},
        {"n_clusters": 0},
        {"n_clusters": 101},
        {"n_rotations": -1},
        {"random_state": "seed"},
    ],
)
def test_bad_settings_are_named(fitted, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        AutoVBVarSel(**settings).fit(fitted[0])


def test_a_state_from_a_later_version_or_with_a_piece_missing_is_refused(fitted):
    state = fitted[2].state()
    with pytest.raises(ValueError, match="version 5"):
        AutoVBVarSel().restore({**state, "state_version": np.array(5)})
    with pytest.raises(ValueError, match=r"lacks _classifier\.nu"):
        AutoVBVarSel().restore({k: v for k, v in state.items() if k != "_classifier.nu"})


def test_infinities_are_refused():
    with pytest.raises(ValueError, match="infinity"):
        AutoVBVarSel().fit([[0.0, 1.0], [np.inf, 2.0]])


def test_large_data_are_searched_on_a_subsample_from_a_read_only_map(monkeypatch, tmp_path):
    monkeypatch.setattr(estimator, "SEARCH_SAMPLES", 200)
    monkeypatch.setattr(reading, "FLOAT64_CELLS", 1000)
    monkeypatch.setattr(classifier, "PREDICTION_CELLS", 20_000)
    X, truth = three_clusters(0, n=1500, p=40)
    np.save(tmp_path / "X.npy", X.astype(np.float32))
    mapped = np.load(tmp_path / "X.npy", mmap_mode="r")
    model, again = (AutoVBVarSel(random_state=0).fit(mapped) for _ in range(2))
    assert adjusted_rand_score(truth, model.labels_) > 0.99
    assert {len(candidate.labels) for candidate in model.path_.values()} == {1500}
    assert again.elbo_trace_.tolist() == model.elbo_trace_.tolist()
