"""The test for "no clusters": its size, its power, and what it leaves alone."""

import numpy as np
import pandas as pd
import pytest

from tests.auto.helpers import categorical_clusters, omics_like, three_clusters
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis.separation import cloud_test


def cloud(seed, **shape):
    return omics_like(seed, shift=0.0, **shape)[0]


def one_factor(seed, n, p):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n, 1)) * rng.normal(size=p) + rng.normal(size=(n, p))


def categories(codes):
    return pd.DataFrame(codes).astype("category")


@pytest.mark.parametrize("make", [cloud, one_factor])
def test_clouds_are_seldom_rejected(make):
    p_values = np.array(
        [
            cloud_test(make(s, n=50, p=150), n_rotations=19, random_state=s).p_value
            for s in range(60)
        ]
    )
    assert (p_values <= 0.05).sum() <= 8  # of 60 at 5%, more happens 3 times in 1,000
    assert 0.4 < p_values.mean() < 0.7


@pytest.mark.parametrize(
    "X",
    [omics_like(0)[0], three_clusters(0, relevant=10)[0], np.exp(3 * three_clusters(0, p=900)[0])],
    ids=["profiles", "few relevant", "wide, by ranks"],
)
def test_clusters_are_detected_with_or_without_a_fit(X):
    model = AutoVBVarSel(random_state=0).fit(X)
    assert model.p_value_ == cloud_test(X, random_state=0).p_value == 0.01


def test_a_cloud_is_still_sliced_and_the_test_changes_no_label():
    X = cloud(0)
    tested, untested = AutoVBVarSel(random_state=0).fit(X), AutoVBVarSel(n_rotations=0).fit(X)
    assert tested.n_clusters_ > 1
    assert tested.p_value_ > 0.05
    assert tested.p_value_ == cloud_test(X, random_state=0).p_value
    assert np.isnan(untested.p_value_)
    np.testing.assert_array_equal(tested.labels_, untested.labels_)


def test_batches_are_no_clusters_once_adjusted_for():
    batch = np.arange(120) % 3
    X = cloud(0) + np.random.default_rng(0).normal(size=(3, 800))[batch]
    assert cloud_test(X, random_state=0).p_value == 0.01
    assert cloud_test(X, covariates=batch.astype(str), random_state=0).p_value > 0.05


def test_samples_that_lack_a_layer_are_no_cluster():
    X = cloud(0)
    X[:40, 400:] = np.nan
    assert cloud_test(X, layers=np.arange(800) // 400, random_state=0).p_value > 0.05


@pytest.mark.parametrize(("relevant", "rejected"), [(20, True), (0, False)])
def test_categories_are_tested_for_independence(relevant, rejected):
    X = categories(categorical_clusters(0, np.arange(150) % 3, 3, relevant))
    test = cloud_test(X, random_state=0)
    assert "independent" in test.null
    assert (test.p_value <= 0.05) == rejected


def test_two_related_categories_do_not_vouch_for_slices_of_a_cloud():
    sex = np.random.default_rng(1).random(120) < 0.5
    X = pd.DataFrame(cloud(0)).add_prefix("gene").assign(female=sex, menopause=sex)
    assert cloud_test(X, random_state=0).p_value <= 0.05
    model = AutoVBVarSel(random_state=0).fit(X)
    assert "cloud" in model.null_
    assert model.p_value_ > 0.05
