"""What all five comparison methods do with awkward data and bad settings."""

from functools import partial

import numpy as np
import pytest

from tests.vbbench.methods.r_outputs import three_clusters
from vbbench.methods import sparse_hclust, sparse_kmeans, sugsvarsel, varsellcm, vscc

FITS = {
    "sparse_hclust": partial(sparse_hclust.fit, permutations=2),
    "sparse_kmeans": partial(sparse_kmeans.fit, permutations=2),
    "sugsvarsel": partial(sugsvarsel.fit, corrected=True, starts=2, orderings=3),
    "vscc": partial(vscc.fit, max_clusters=4, families=["EII", "VVI", "EEE"]),
    "bic": partial(varsellcm.fit, starts=10, kept=2),
    "micl": partial(varsellcm.fit, criterion="micl", starts=10, kept=2, micl_starts=2),
}
every_method = pytest.mark.parametrize("fit", FITS.values(), ids=FITS)


@every_method
def test_a_constant_variable_changes_nothing(fit):
    X, _, _ = three_clusters()
    plain, padded = fit(X, 0), fit(np.insert(X, 2, 7.0, axis=1), 0)
    np.testing.assert_array_equal(padded.labels, plain.labels)
    np.testing.assert_array_equal(padded.selected, np.insert(plain.selected, 2, False))


@every_method
@pytest.mark.filterwarnings("error")
def test_wide_data_with_repeated_samples_and_variables(fit):
    X, labels, _ = three_clusters(n=30, p=400, relevant=200)
    X[3], X[:, 1] = X[0], X[:, 0]
    found = fit(X, 0).labels
    assert all(len(set(labels[found == k])) == 1 for k in set(found))


@every_method
@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.where(np.eye(6), np.nan, 1), "missing or infinite values: 6"),
        (np.ones((6, 4)), "2 variables that vary"),
        (np.eye(2), "3 samples or more"),
    ],
)
def test_unusable_data_are_refused(fit, X, message):
    with pytest.raises(ValueError, match=message):
        fit(X, 0)


@pytest.mark.parametrize(
    ("method", "setting", "value"),
    [
        ("sparse_hclust", "linkage", "ward"),
        ("sparse_hclust", "n_clusters", 60),
        ("sparse_kmeans", "n_clusters", 0),
        ("sparse_kmeans", "permutations", 2.5),
        ("sugsvarsel", "corrected", "no"),
        ("sugsvarsel", "start_fraction", 0),
        ("vscc", "families", ["EII", "XYZ"]),
        ("vscc", "families", "EII"),
        ("bic", "criterion", "aic"),
        ("micl", "micl_starts", 0),
    ],
)
def test_a_bad_setting_is_named(method, setting, value):
    with pytest.raises(ValueError, match=setting):
        FITS[method](three_clusters()[0], 0, **{setting: value})
