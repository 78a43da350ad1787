"""Calibrated probabilities, other resolutions, and the gap between clusters."""

import numpy as np
import pytest
from scipy.special import expit, log_softmax
from sklearn.cluster import KMeans

from tests.analysis.cohorts import cohort
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import (
    assess_stability,
    calibrate,
    compare_resolutions,
    measure_separation,
)
from vbvarsel.analysis.stability import _compare


def test_probabilities_become_the_rate_of_staying_whatever_the_refits_call_their_clusters():
    rng, labels = np.random.default_rng(0), np.arange(600) % 2
    lead = rng.uniform(5, 300, 600)
    rate = expit(np.log1p(lead) - 2 - labels)
    moved = np.where(rng.random((20, 600)) < rate, labels, 1 - labels)
    moved[::2] = 1 - moved[::2]
    log_proba = log_softmax(lead[:, None] * np.eye(2)[labels], axis=1)
    calibration = calibrate(log_proba, _compare(labels, moved, np.zeros(1)))
    np.testing.assert_allclose(calibration.probability(log_proba), rate, atol=0.05)


def test_refits_that_all_agree_give_nearly_but_not_quite_one():
    labels = np.arange(60) % 2
    log_proba = log_softmax(np.linspace(20, 90, 60)[:, None] * np.eye(2)[labels], axis=1)
    stability = _compare(labels, np.tile(labels, (20, 1)), np.zeros(1))
    found = calibrate(log_proba, stability).probability(log_proba)
    assert 0.97 < found.min() <= found.max() < 0.999


@pytest.fixture(scope="module")
def fitted():
    X = cohort(90, 0, shift=4.0)[0].to_numpy()
    model = AutoVBVarSel().fit(X)
    return model, X, assess_stability(model, X, n_resamples=3, random_state=0)


def test_the_true_resolution_is_the_stable_one(fitted):
    model, _, stability = fitted
    found = compare_resolutions(model.path_, stability)
    assert found.labels[3].tolist() == (model.labels_ + 1).tolist()
    assert found.labels.nunique()[[1, 2, 3]].tolist() == [1, 2, 3]
    assert found.table.loc[3, ["stability", "chosen_in_refits"]].tolist() == [1, 1]
    assert found.table.evidence[3] > found.table.evidence[2] > found.table.evidence[1] == 0


def test_a_gap_shows_only_where_there_is_one():
    found = measure_separation(*cohort(300, 0, shift=4.0))
    assert found.groupby(["first", "second"]).ngroups == 2
    assert (found.position.abs() < 0.3).mean() < 0.02
    # On a direction fitted to all of these samples, the two parts would lie far apart.
    noise = np.random.default_rng(0).normal(size=(60, 2000))
    found = measure_separation(noise, KMeans(2, random_state=0).fit_predict(noise))
    assert np.ptp(found.groupby("cluster").position.mean()) < found.position.std()
