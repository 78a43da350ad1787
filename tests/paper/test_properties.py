import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import VBVarSel


@pytest.fixture(params=range(3))
def data(request):
    return simulate(Scenario(n=100, n_relevant=20, p=60), seed=request.param)


def fit(X, **settings):
    return VBVarSel(**{"max_clusters": 5, "null": "release", "random_state": 0} | settings).fit(X)


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks([VBVarSel(), VBVarSel(3, select=False, init="kmeans", standardize=True)])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


@pytest.mark.parametrize("settings", [{}, {"dtype": "float32", "tol": 0.1}])
def test_finds_clusters_and_variables(data, settings):
    model = fit(data.X, n_init=5, **settings)
    assert adjusted_rand_score(data.labels, model.labels_) > 0.95
    assert_array_equal(model.selected_, data.relevant)
    assert model.converged_
    assert (np.diff(np.bincount(model.labels_)) <= 0).all()


def test_a_kmeans_start_has_the_clusters_from_the_first_iteration(data):
    model = fit(data.X, max_clusters=3, init="kmeans", max_iter=1, tol=0)
    assert adjusted_rand_score(data.labels, model.labels_) > 0.95
    at_random = fit(data.X, max_clusters=3, max_iter=1, tol=0)
    assert model.elbo_ > at_random.elbo_


@pytest.mark.parametrize("null", ["mle", "release"])
@pytest.mark.parametrize("settings", [{}, {"select": False}, {"beta0": 1.0, "c0": 0.5}])
def test_the_elbo_never_falls(data, null, settings):
    trace = fit(data.X, null=null, max_iter=40, tol=0, **settings).elbo_trace_
    assert len(trace) == 40
    assert np.diff(trace).min() > -1e-8


def test_the_order_of_variables_does_not_matter(data):
    order = np.random.default_rng(0).permutation(60)
    plain, shuffled = fit(data.X), fit(data.X[:, order])
    assert_allclose(shuffled.responsibilities_, plain.responsibilities_, atol=1e-8)
    assert_allclose(shuffled.inclusion_, plain.inclusion_[order], atol=1e-8)


def test_a_huge_offset_does_not_matter(data):
    plain, shifted = fit(data.X), fit(data.X + 1e8)
    assert_allclose(shifted.responsibilities_, plain.responsibilities_, atol=1e-5)
    assert shifted.elbo_ == pytest.approx(plain.elbo_, abs=1e-3)


def test_float32_input_is_computed_in_float64(data):
    single = (data.X + 1000).astype(np.float32)
    assert fit(single).elbo_ == pytest.approx(fit(single.astype(np.float64)).elbo_, rel=1e-12)


def test_standardising_removes_units(data):
    units = np.random.default_rng(0).uniform(0.01, 100, size=60)
    scaled = fit(data.X * units, standardize=True)
    by_hand = fit((data.X - data.X.mean(axis=0)) / data.X.std(axis=0))
    assert_allclose(scaled.elbo_trace_, by_hand.elbo_trace_)
    assert_allclose(scaled.predict_proba(data.X * units), by_hand.responsibilities_, atol=1e-8)


def test_a_seed_fixes_the_fit_and_nothing_else_is_touched(data):
    before, original = np.random.get_state(), data.X.copy()  # noqa: NPY002
    assert_array_equal(fit(data.X).elbo_trace_, fit(data.X).elbo_trace_)
    assert fit(data.X).elbo_trace_[0] != fit(data.X, random_state=1).elbo_trace_[0]
    fit(data.X, random_state=None, init="kmeans")
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
    assert_array_equal(data.X, original)


def test_restarts_return_the_fit_with_the_highest_elbo(data):
    rng = np.random.default_rng(0)
    singles = [fit(data.X, b0=0.5, random_state=rng) for _ in range(6)]
    best = max(singles, key=lambda model: model.elbo_)
    restarted = fit(data.X, b0=0.5, n_init=6)
    assert len({model.elbo_ for model in singles}) > 1
    assert restarted.elbo_ == best.elbo_ == restarted.elbo_trace_[-1]
    assert_array_equal(restarted.responsibilities_, best.responsibilities_)
    assert_array_equal(restarted.inclusion_, best.inclusion_)


@pytest.mark.parametrize("settings", [{}, {"t0": 3}, {"max_iter": 2, "tol": 0}])
def test_prediction_repeats_the_fit_even_when_restored(data, settings):
    model = fit(data.X, **settings)
    restored = VBVarSel(**model.get_params()).restore(model.state())
    assert_allclose(restored.predict_proba(data.X), model.responsibilities_, atol=1e-9)
    assert_array_equal(restored.predict(data.X), model.labels_)


def test_the_score_of_one_large_cluster_is_its_gaussian_log_density():
    X = np.random.default_rng(0).normal(3, 2, size=(20_000, 3))
    expected = -0.5 * np.sum(np.log(2 * np.pi * X.var(axis=0)) + 1)
    assert fit(X, max_clusters=1, null="mle").score(X) == pytest.approx(expected, abs=1e-3)
    assert fit(X, max_clusters=1, select=False).score(X) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("schedule", ["geometric", "harmonic"])
def test_never_stops_while_cooling(data, schedule):
    model = fit(data.X, schedule=schedule, t0=2, annealed_iterations=30, tol=1e9)
    assert model.n_iter_ > 30
    assert list(model.temperature_trace_[[0, -2, -1]]) == [2, 1, 1]


def test_column_names_are_kept(data):
    frame = pd.DataFrame(data.X).add_prefix("gene")
    model = fit(frame).set_output(transform="pandas")
    pd.testing.assert_frame_equal(model.transform(frame), frame.loc[:, data.relevant])


def test_a_constant_column_is_left_out_with_a_warning(data):
    with pytest.warns(UserWarning, match=r"1 constant variable.*60"):
        padded = fit(np.column_stack([data.X, np.full(100, 0.1)]))
    assert padded.inclusion_[-1] == 0
    assert padded.elbo_ == pytest.approx(fit(data.X).elbo_)


def test_not_converging_warns(data):
    with pytest.warns(ConvergenceWarning, match="2 iterations"):
        assert not fit(data.X, max_iter=2).converged_


GOOD = np.arange(12.0).reshape(4, 3)


@pytest.mark.parametrize(
    ("X", "settings", "cause"),
    [
        (np.where(GOOD == 4, np.inf, GOOD), {}, "infinity"),
        (np.where(GOOD == 4, np.nan, GOOD), {}, "NaN"),
        (GOOD[:1], {}, "1 sample"),
        (np.ones((4, 3)), {}, "constant"),
        (GOOD * 1e200, {}, "overflow"),
        (GOOD, {"t0": 0.5}, "t0"),
        (GOOD, {"alpha0": -1}, "alpha0"),
        (GOOD, {"beta0": 0}, "beta0"),
        (GOOD, {"a0": np.nan}, "a0"),
        (GOOD, {"b0": [1, -1, 1]}, "b0"),
        (GOOD, {"m0": [1, 2]}, "m0"),
        (GOOD, {"c0": 2}, "c0"),
        (GOOD, {"max_clusters": 2.5}, "max_clusters"),
        (GOOD, {"schedule": "linear"}, "schedule"),
        (GOOD, {"schedule": "geometric", "annealed_iterations": 1}, "annealed_iterations"),
        (GOOD, {"init": np.ones((4, 5))}, "add up to 1"),
        (GOOD, {"init": np.ones((4, 1))}, "shape"),
        (GOOD, {"random_state": "seven"}, "random_state"),
    ],
)
def test_bad_input_names_its_cause(X, settings, cause):
    with pytest.raises(ValueError, match=cause):
        fit(X, **settings)


@pytest.mark.filterwarnings("error")
def test_annealing_that_drops_every_variable_warns_and_its_remedies_work():
    data = simulate(Scenario(n=100, n_relevant=20), seed=0)
    model = VBVarSel(5, schedule="harmonic", t0=3, random_state=0)
    with pytest.warns(UserWarning, match=r"no variable.*t0=1.*warm_up=13.*n_init=5"):
        assert not model.fit(data.X).selected_.any()
    for remedy in (
        {"t0": 1},
        {"t0": 3, "null": "release"},
        {"t0": 1, "null": "mle", "warm_up": 13, "n_init": 5},
    ):
        assert model.set_params(**remedy).fit(data.X).selected_[data.relevant].mean() > 0.5
