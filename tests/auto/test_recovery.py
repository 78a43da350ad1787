"""One set of defaults finds the clusters and the variables in many kinds of data."""

import numpy as np
import pytest
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import three_clusters
from vbvarsel import AutoVBVarSel


def added_t(rng, shape):
    return rng.normal(size=shape) + rng.standard_t(3, shape)


def multivariate_t(rng, shape):
    return rng.normal(size=shape) / np.sqrt(rng.chisquare(3, (shape[0], 1)) / 3)


def correlated(rng, shape):
    return np.sqrt(0.7) * rng.normal(size=shape) + np.sqrt(0.3) * rng.normal(size=(shape[0], 1))


@pytest.mark.parametrize(
    ("settings", "least_ari"),
    [
        ({"relevant": 10}, 0.99),
        ({"relevant": 100}, 0.99),
        ({"n": 1000, "relevant": 10}, 0.99),
        ({"shift": 1.0, "n": 200}, 0.88),
        ({"missing": 0.2}, 0.95),
        ({"noise": added_t, "n": 600, "p": 60}, 0.9),
        ({"noise": multivariate_t, "n": 300, "relevant": 50}, 0.9),
        ({"noise": correlated, "n": 300}, 0.72),  # knowing the parameters gives 0.82
        pytest.param({"p": 5000}, 0.95, marks=pytest.mark.slow),
    ],
)
def test_three_clusters(settings, least_ari):
    results = []
    for seed in range(3):
        X, truth = three_clusters(seed, **settings)
        model = AutoVBVarSel().fit(X)
        relevant = np.arange(X.shape[1]) < settings.get("relevant", 20)
        errors = np.count_nonzero(model.selected_ != relevant)
        results.append((adjusted_rand_score(truth, model.labels_), model.n_clusters_, errors))
    ari, n_clusters, errors = np.median(results, axis=0)
    assert ari >= least_ari
    assert (n_clusters, errors) == (3, 0)


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "poisson"])
@pytest.mark.parametrize("shape", [(30, 200), (300, 40)])
def test_independent_noise_has_no_structure(distribution, shape):
    model = AutoVBVarSel().fit(getattr(np.random.default_rng(0), distribution)(size=shape))
    assert model.n_clusters_ == 1
    assert not model.inclusion_.any()


def around_random_centres(rng, sizes, relevant=40, p=100):
    truth = np.repeat(np.arange(len(sizes)), sizes)
    X = rng.normal(size=(len(truth), p))
    X[:, :relevant] += 1.4 * rng.normal(size=(len(sizes), relevant))[truth]
    return X, truth


@pytest.mark.parametrize("sizes", [[40] * 12, [300, 175, 15, 10]], ids=["many", "rare"])
def test_many_or_rare_clusters(sizes):
    X, truth = around_random_centres(np.random.default_rng(0), sizes)
    model = AutoVBVarSel().fit(X)
    assert model.n_clusters_ == len(sizes)
    assert adjusted_rand_score(truth, model.labels_) > 0.98


def test_unequal_variances():
    X, truth = three_clusters(0, n=300, p=60, shift=0.0)
    X[:, :20] = X[:, :20] * np.array([1, 0.5, 2])[truth, None] + np.array([0, 2, -2])[truth, None]
    assert adjusted_rand_score(truth, AutoVBVarSel().fit_predict(X)) > 0.97


def test_factors_shared_by_all_variables_do_not_multiply_the_clusters():
    rng = np.random.default_rng(0)
    X, truth = around_random_centres(rng, [100] * 4)
    X += rng.normal(size=(400, 4)) @ rng.normal(size=(4, 100)) * 0.4
    model = AutoVBVarSel().fit(X)
    assert adjusted_rand_score(truth, model.labels_) > 0.98
    assert model.temperature_ > 2
    assert max(model.path_, key=lambda K: model.path_[K].elbo) > model.n_clusters_ == 4


def test_blocks_of_correlated_noise_are_left_out():
    X, truth = three_clusters(0, n=300, p=140)
    X[:, 20:] += np.repeat(np.random.default_rng(1).normal(size=(300, 4)), 30, axis=1)
    model = AutoVBVarSel().fit(X)
    assert adjusted_rand_score(truth, model.labels_) > 0.98
    assert np.flatnonzero(model.selected_).tolist() == list(range(20))


@pytest.mark.parametrize(
    ("load", "n_classes", "least_ari"), [(load_wine, 3, 0.85), (load_breast_cancer, 2, 0.7)]
)
def test_real_measurements(load, n_classes, least_ari):
    X, truth = load(return_X_y=True)
    model = AutoVBVarSel().fit(X)
    assert model.n_clusters_ == n_classes
    assert adjusted_rand_score(truth, model.labels_) > least_ari


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_lymphoma_subtypes(public_file):
    import rdata

    study = rdata.read_rda(public_file("lymphoma.RData"))["lymphoma"]
    model, truth = AutoVBVarSel().fit(np.asarray(study["x"])), np.asarray(study["y"]).astype(int)
    assert model.gaps_[0, 1] <= 0.05 and adjusted_rand_score(truth, model.labels_) == 1
