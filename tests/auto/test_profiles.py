"""Omics in one unit: what `units` decides, and the profiles that follow."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import omics_like, three_clusters
from vbvarsel import AutoVBVarSel
from vbvarsel.auto import estimator, parts
from vbvarsel.auto.linear_algebra import unit_length
from vbvarsel.auto.proposals import hartigan, seeded


def fit(X, **settings):
    return AutoVBVarSel(n_rotations=0, **settings).fit(X)


@pytest.fixture(scope="module")
def fitted():
    X, truth = omics_like(0)
    return X, truth, fit(X)


def test_markers_win_over_factors_that_move_every_variable(fitted):
    X, truth, model = fitted
    assert (model.units_, model.profiles_) == ("shared", True)
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert set(model.ranking_[:36]) == set(range(36))
    assert model.selected_[:36].all()
    assert model.selected_[36:].mean() < 0.05
    assert 300 <= np.count_nonzero(model.influence_) <= 300 + 3 * 50  # with each cluster's markers
    assert np.nanmax(model.gaps_) < 1e-6
    assert np.diff(model.elbo_trace_).min() > -1e-8
    assert model.converged_
    np.testing.assert_allclose(model.predict_proba(X), model.responsibilities_)


def test_neither_order_nor_one_change_of_unit_for_all_matters(fitted):
    X, _, model = fitted
    rng = np.random.default_rng(0)
    rows, columns = rng.permutation(120), rng.permutation(800)
    changed = fit(1e4 * X[rows][:, columns] + rng.normal(size=800))
    for K, candidate in changed.path_.items():
        assert adjusted_rand_score(model.path_[K].labels[rows], candidate.labels) == 1


def test_a_new_samples_level_is_ignored(fitted):
    X, _, model = fitted
    np.testing.assert_allclose(model.predict_log_proba(X[:9] + 5), model.predict_log_proba(X[:9]))


def test_missing_cells_and_samples(fitted):
    X, truth = fitted[0].copy(), fitted[1]
    X[np.random.default_rng(0).random(X.shape) < 0.2] = np.nan
    X[0] = np.nan
    model = fit(X)
    assert model.profiles_
    assert adjusted_rand_score(truth[1:], model.labels_[1:]) > 0.97
    np.testing.assert_allclose(model.responsibilities_[0], 1 / 3, atol=0.02)


def test_a_few_markers_alone_assign_samples(fitted):
    X, _, model = fitted
    few = np.where(np.arange(800) < 36, X - X.mean(axis=1, keepdims=True) + X.mean(), np.nan)
    assert (model.predict(few) == model.labels_).mean() > 0.97


def test_separate_units_are_found_or_can_be_asked_for(fitted):
    X = fitted[0][:60, :100]
    rescaled = fit(X * 10 ** np.random.default_rng(0).uniform(-3, 3, 100))
    asked = fit(np.exp(X), units="separate")
    assert rescaled.units_ == asked.units_ == "separate"
    assert not rescaled.profiles_
    np.testing.assert_array_equal(rescaled.labels_, asked.labels_)


def test_one_variable_in_a_larger_unit_makes_them_separate(fitted):
    assert fit(fitted[0][:, :40] * np.r_[30, np.ones(39)]).units_ == "separate"


def test_independent_variables_in_a_shared_unit_are_fitted_by_the_bound():
    X, truth = three_clusters(0, relevant=100)
    model = fit(X, units="shared")
    assert (model.units_, model.profiles_) == ("shared", False)
    assert adjusted_rand_score(truth, model.labels_) == 1


def test_a_grouping_on_every_variable_does_not_hide_one_on_a_few():
    rng = np.random.default_rng(0)
    subtype, batch = np.arange(80) % 2, np.arange(80) // 40
    X = rng.normal(size=(80, 600)) + np.outer(batch, rng.choice([-1, 1], 600))
    X[:, :10] += 5 * subtype[:, None]
    model = fit(X)
    found = model.labels_, *(grouping.labels for grouping in model.groupings_)
    agreement = [[adjusted_rand_score(one, labels) for labels in found] for one in (batch, subtype)]
    assert len(found) == 2 and np.max(agreement, axis=1).tolist() == [1, 1]


@pytest.mark.parametrize(("standardise", "n_fitted"), [(False, 40), (True, 200)])
def test_of_very_many_independent_variables_the_most_variable_are_fitted(
    monkeypatch, standardise, n_fitted
):
    monkeypatch.setattr(parts, "MAX_VARIABLES", 40)
    X, truth = three_clusters(0)
    model = fit(X / X.std(axis=0) if standardise else X)
    assert np.count_nonzero(model.influence_) == n_fitted
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert np.flatnonzero(model.selected_).tolist() == list(range(20))
    assert np.isfinite(model.log_bayes_factor_).all()


@pytest.mark.parametrize("K", [1, 2, 5, 12])
def test_a_given_number_of_clusters_is_kept(fitted, K):
    assert fit(fitted[0], n_clusters=K).n_clusters_ == K


def test_large_cohorts_are_searched_on_a_subsample(fitted, monkeypatch):
    monkeypatch.setattr(estimator, "SEARCH_SAMPLES", 70)
    X, truth, _ = fitted
    assert adjusted_rand_score(truth, fit(X, random_state=0).labels_) > 0.97


def test_subtypes_within_subtypes_are_found_when_gaps_are_clear():
    X, truth = omics_like(0, shift=0.0)[0], np.arange(120) % 4
    X[:, :60] += 2.5 * (truth[:, None] // 2 == np.arange(60) // 30)
    X[:, 60:100] += 2.5 * (truth[:, None] == np.arange(40) // 10)
    model = fit(X)
    assert adjusted_rand_score(truth // 2, model.path_[2].labels) == 1
    assert adjusted_rand_score(truth, model.labels_) == 1


def test_no_single_move_improves_the_best_k_means():
    rng = np.random.default_rng(0)
    points = unit_length(rng.normal(size=(24, 20)))
    found, explained = hartigan(points, seeded(points, 3, 20, rng), 3, rng)
    best = found[explained.argmax()]

    def between(labels):
        return sum(
            np.square(points[labels == k].sum(0)).sum() / (labels == k).sum() for k in {*labels}
        )

    assert between(best) == pytest.approx(explained.max())
    moved = (np.where(np.arange(24) == n, k, best) for n in range(24) for k in range(3))
    assert max(map(between, moved)) == pytest.approx(between(best))


@pytest.mark.parametrize("units", ["shared", "separate"])
def test_an_outline_is_the_fit_without_the_rest(fitted, units, monkeypatch):
    monkeypatch.setattr(estimator, "SEARCH_SAMPLES", 70)
    X, unfitted = fitted[0][:, :100], AutoVBVarSel(units=units, random_state=0)
    outline, model = unfitted.outline(X), fit(X, units=units, random_state=0)
    path = {K: candidate.labels for K, candidate in model.path_.items()}
    np.testing.assert_equal(tuple(outline), (model.labels_, model.selected_, path))
    assert not hasattr(unfitted, "labels_")
