"""The search for gaps, and the groupings that it sorts them into."""

import pickle

import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.metrics import adjusted_rand_score as ari

from tests.auto.helpers import omics_like
from vbbench.datasets.known_truth import forty_clusters, large_cohort
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import assess_stability
from vbvarsel.auto.classifier import Discriminant
from vbvarsel.auto.likelihoods import Scores
from vbvarsel.auto.model import Data
from vbvarsel.auto.proposals import two_gaussians


def fit(X, **settings):
    return AutoVBVarSel(n_rotations=0, **settings).fit(X)


def cloud(seed, n=150, p=1600):
    return omics_like(seed, n=n, p=p, shift=0.0)[0]


def with_batch(seed, n_batches=2, n=150):
    X, subtype = omics_like(seed, n=n, shift=4.0)
    rng = np.random.default_rng([seed, 2])
    batch = rng.integers(n_batches, size=n)
    return X + rng.normal(scale=0.6, size=(n_batches, X.shape[1]))[batch], subtype, batch


def with_sex(X):
    is_male = np.random.default_rng(3).random(len(X)) < 0.5
    X[is_male, -6:] += 5
    return X, is_male


def test_the_gain_of_two_gaussians_is_their_log_likelihood_over_that_of_one():
    rng = np.random.default_rng(0)
    Z = rng.normal(size=(400, 3)) + np.outer(np.arange(400) < 120, [4, 1, 0])
    Z = np.linalg.svd(Z - Z.mean(axis=0), full_matrices=False)[0] * np.sqrt(len(Z))
    w, intercept, gain = two_gaussians(Z, (np.arange(400) < 150)[None] * 1.0, np.ones((1, 3)))
    r = 1 / (1 + np.exp(-(Z @ w[0] + intercept)))
    means = [np.average(Z, axis=0, weights=weight) for weight in (r, 1 - r)]
    shared = np.eye(3) - r.mean() * (1 - r.mean()) * np.outer(*[means[0] - means[1]] * 2)
    first, second = (multivariate_normal(mean, shared).pdf(Z) for mean in means)
    two = np.log(r.mean() * first + (1 - r.mean()) * second).mean()
    assert gain[0] == pytest.approx(
        two - multivariate_normal(np.zeros(3)).logpdf(Z).mean(), abs=1e-3
    )
    assert ari(np.arange(400) < 120, r > 0.5) > 0.85


def test_many_small_shifts_beneath_strong_factors_are_found_and_predicted():
    rng, truth = np.random.default_rng(0), np.arange(400) % 2
    X = cloud(0, 400) + rng.normal(size=(400, 3)) @ rng.normal(scale=0.5, size=(3, 1600))
    X[:, :200] += np.outer(truth, rng.choice([-1, 1], 200) * X[:, :200].std(axis=0))
    model = fit(X[:200])
    assert ari(truth[:200], model.labels_) == 1 and model.gaps_[0, 1] < 0.001
    np.testing.assert_array_equal(model.predict(X[:200]), model.labels_)
    X[200:, ::3] = np.nan
    assert ari(truth[200:], model.predict(X[200:])) > 0.9


@pytest.mark.parametrize("n_factors", [1, 3])
def test_a_few_strong_factors_do_not_draw_the_mixture_off_a_gap(n_factors):
    rng, truth = np.random.default_rng(0), np.arange(200) % 2
    noise = rng.normal(size=(200, 300))
    shifts = np.outer(truth, np.arange(300) < 20) * 4
    factors = rng.normal(size=(200, n_factors)) @ rng.normal(size=(n_factors, 300))
    model = fit(noise + factors + shifts)
    assert ari(truth, model.labels_) == 1 and model.correlated_
    assert not fit(noise + shifts).correlated_
    assert not (fit(noise + factors).gaps_ <= 0.05).any()


def test_the_discriminant_integrates_missing_cells_out():
    rng = np.random.default_rng(0)
    means, L, sd = rng.normal(size=(3, 6)), rng.normal(size=(2, 6)), rng.uniform(0.5, 2, 6)
    discriminant, x = Discriminant(np.zeros(3), sd, means, L), rng.normal(size=(1, 6))
    for seen in (np.ones(6, dtype=bool), np.arange(6) > 1):
        block = Scores(x * seen, x * seen, None if seen.all() else seen[None] * 1.0)
        covariance = (np.eye(6) + L.T @ L)[np.ix_(seen, seen)]
        exact = [multivariate_normal(m[seen], covariance).logpdf((x / sd)[0, seen]) for m in means]
        np.testing.assert_allclose(
            np.diff(discriminant.log_odds(Data.of(block))[0]), np.diff(exact)
        )


def test_three_clusters_in_a_row_are_found():
    X, truth = cloud(0, p=800), np.repeat([0, 1, 2], [45, 75, 30])
    X[:, :30] += 2.5 * truth[:, None]
    model = fit(X)
    assert ari(truth, model.labels_) > 0.95 and not model.groupings_


@pytest.mark.parametrize("n_batches", [2, 3])
def test_a_batch_is_another_grouping_and_cuts_no_subtype(n_batches):
    X, subtype, batch = with_batch(0, n_batches, n=180)
    model = fit(X)
    (other,) = model.groupings_
    both = [
        [ari(one, labels) for labels in (model.labels_, other.labels)] for one in (subtype, batch)
    ]
    assert np.max(both, axis=1).tolist() == [1, 1] and other.p_value < 0.001
    assert n_batches == 3 or both[0][0] == 1  # the grouping with most clusters is the main one


def test_finer_cuts_do_not_follow_the_batch():
    X, _, batch = with_batch(0)
    assert ari(batch, fit(X).path_[6].labels) < 0.1


def test_asking_for_a_grouping_reports_it():
    X, subtype, _ = with_batch(1)
    main, asked = fit(X), fit(X, grouping=1)
    np.testing.assert_array_equal(asked.labels_, main.groupings_[0].labels)
    np.testing.assert_array_equal(asked.predict(X), asked.labels_)
    assert set(main.groupings_[0].variables) == set(np.flatnonzero(asked.selected_))
    assert ari(subtype, main.labels_) == 1
    assert assess_stability(asked, X, n_resamples=2, random_state=0).ari.tolist() == [1, 1]
    with pytest.raises(ValueError, match=r"grouping=2 .* is 1"):
        fit(X, grouping=2)


def test_groupings_are_stored():
    X = with_batch(1)[0]
    model = fit(X)
    for copy in (AutoVBVarSel().restore(model.state()), pickle.loads(pickle.dumps(model))):
        np.testing.assert_array_equal(copy.groupings_[0].labels, model.groupings_[0].labels)
        np.testing.assert_array_equal(copy.predict_proba(X), model.predict_proba(X))


def test_sex_does_not_displace_the_main_gradient():
    factor = np.random.default_rng(1).normal(size=150)
    X = cloud(0) + np.outer(factor, np.random.default_rng(2).normal(scale=0.7, size=1600))
    X, is_male = with_sex(X)
    model = fit(X)
    (sex,) = model.groupings_
    assert ari(is_male, sex.labels) == 1 and set(sex.variables[:6]) == set(range(1594, 1600))
    assert ari(factor > 0, model.labels_) > 0.5 and model.gaps_[0, 1] > 0.05


@pytest.mark.parametrize("K", [4, 12])
def test_unrelated_subtypes_are_one_grouping(K):
    X, truth = omics_like(0, n=20 * K, n_clusters=K, shift=5.0)
    model = fit(X)
    assert ari(truth, model.labels_) == 1 and not model.groupings_


def test_data_without_groups_have_no_gap_in_any_grouping():
    models = [fit(cloud(seed, n, 400)) for seed in range(10) for n in (24, 100)]
    assert sum(bool(m.groupings_) or (m.gaps_ <= 0.05).any() for m in models) <= 1


@pytest.mark.parametrize("n", [3, 11, 12, 13])
def test_tiny_cohorts_are_fitted(n):
    model = fit(cloud(0, n, 400))
    assert len(model.labels_) == n and not model.groupings_


@pytest.mark.slow
@pytest.mark.parametrize("make", [lambda rng: large_cohort(rng, 2400), forty_clusters])
@pytest.mark.filterwarnings("ignore:The search stopped at max_clusters")
def test_large_cohorts(make):
    X, truth = make(np.random.default_rng(0))
    assert ari(truth, fit(X).labels_) > 0.99
