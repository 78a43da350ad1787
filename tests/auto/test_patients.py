"""A patient's samples are one piece of evidence."""

import numpy as np
import pytest

from tests.auto.helpers import omics_like
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import assess_stability, cloud_test, gap_test


def repeated(seed, times, shift=0.0):
    X, truth = omics_like(seed, n=40, p=300, shift=shift)
    patients = np.repeat(np.arange(40), times)
    return np.random.default_rng(seed).normal(X[patients], 0.05), patients, truth[patients]


@pytest.mark.parametrize("seed", range(3))
def test_repeats_make_gaps_and_clouds_only_if_they_pass_for_samples(seed):
    X, patients, _ = repeated(seed, 4)
    naive = AutoVBVarSel(random_state=0, max_clusters=50).fit(X)
    assert np.nanmin(naive.gaps_) <= 0.05 or naive.p_value_ <= 0.05
    model = AutoVBVarSel(random_state=0).fit(X, patients=patients)
    assert not (model.gaps_ <= 0.05).any() and model.p_value_ > 0.05
    assert cloud_test(X, patients=patients, random_state=0).p_value == model.p_value_


def test_a_gap_is_as_strong_as_with_each_patient_once():
    X, patients, truth = repeated(0, 3, shift=6)
    once = gap_test(X[::3], truth[::3] == 0).iloc[0, 1]
    assert once / 3 < gap_test(X, truth == 0, patients=patients).iloc[0, 1] < once * 3 < 0.05
    assert gap_test(X, truth == 0).iloc[0, 1] < once**2


def test_refits_draw_whole_patients():
    X, patients, _ = repeated(0, 2, shift=6)
    model = AutoVBVarSel(n_rotations=0).fit(X, patients=patients)
    drawn = assess_stability(model, X, patients=patients, n_resamples=3).labels >= 0
    assert (drawn[:, ::2] == drawn[:, 1::2]).all() and (drawn.sum(axis=1) == 64).all()


@pytest.mark.parametrize(
    ("patients", "message"), [([1, 2], "each of 80 samples"), ([None] + ["a"] * 79, "row 0")]
)
def test_unusable_patients(patients, message):
    with pytest.raises(ValueError, match=message):
        AutoVBVarSel().fit(repeated(0, 2)[0], patients=patients)
