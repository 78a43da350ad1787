import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from tests.analysis.cohorts import cohort
from vbvarsel.analysis import find_signature, signature


def test_a_few_markers_assign_new_samples_as_well_as_was_promised():
    found = find_signature(*cohort(300, 0))
    new, clusters = cohort(3000, 1)
    assert len(found.variables) <= 12 and len(found.curve) == 30 and found.agreement > 0.97
    assert np.mean(found.predict(new[found.variables]) == clusters) > found.agreement - 0.02
    assert found.table.agreement.iloc[-1] == found.agreement > found.curve[0] + 0.2


def test_a_copy_of_a_chosen_variable_is_left_out():
    data, clusters = cohort(600, 0, shift=2.0)
    copies = data + np.random.default_rng(1).normal(0, 0.01, data.shape)
    chosen = find_signature(data.join(copies.add_suffix("'")), clusters, max_length=8).variables
    assert len({name.rstrip("'") for name in chosen}) == len(chosen) >= 6


def test_noise_gets_no_credit_for_a_lucky_choice():
    noise = np.random.default_rng(0).normal(size=(60, 3000))
    found = find_signature(noise, np.arange(60) % 2)
    assert found.curve.mean() < 0.65


def test_the_rule_is_linear_discriminant_analysis_also_with_gaps(monkeypatch):
    monkeypatch.setattr(signature, "PRIOR_SAMPLES", 0)
    data, clusters = cohort(3000, 0, shift=1.0)
    found = find_signature(data, clusters, max_length=6)
    for kept in (found.variables, found.variables[1:]):
        expected = LinearDiscriminantAnalysis().fit(data[kept], clusters).predict_proba(data[kept])
        np.testing.assert_allclose(found.predict_proba(data[kept]), expected, atol=0.01)


@pytest.mark.filterwarnings("error")
def test_gaps_constants_and_a_cluster_of_one():
    data, clusters = cohort(90, 0)
    data = data.mask(np.random.default_rng(0).random(data.shape) < 0.1).assign(
        flat=1.0, gone=np.nan
    )
    clusters[0] = 4
    found = find_signature(data, clusters)
    assert found.agreement > 0.9 and found.recall[3] == 0
    with pytest.raises(ValueError, match="two clusters"):
        find_signature(data, np.ones(90))
    with pytest.raises(ValueError, match=r"90 samples.* 3"):
        find_signature(data, [1, 2, 3])
