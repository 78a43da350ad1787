import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from tests.vbbench.methods.r_outputs import CASES, load, standardized, three_clusters
from vbbench.methods import sparse_kmeans
from vbbench.methods.shared import sparse_weights

EASY_CASES = [case for case in CASES if "hard" not in case]


@pytest.mark.parametrize("case", CASES)
def test_weights_of_rs_partition_match_r(case):
    X, output = load(case, "sparse_kmeans")
    for r in (output, output["fixed_wbound"]):
        scores = sparse_kmeans.between_sums_of_squares(
            standardized(X), np.array(r["labels"]) - 1, 3
        )
        weights = sparse_weights(scores, r["wbound"])
        np.testing.assert_allclose(scores, r["bcss_per_variable"], atol=1e-4)
        np.testing.assert_allclose(weights, r["weights"], atol=1e-4)
        np.testing.assert_array_equal(weights > 0, r["selected"])


@pytest.mark.parametrize("case", EASY_CASES)
def test_fixed_bound_matches_r(case):
    X, output = load(case, "sparse_kmeans")
    r = output["fixed_wbound"]
    rng = np.random.default_rng(0)
    (result,) = sparse_kmeans.fit_path(standardized(X), 3, [r["wbound"]], 20, rng)
    assert ari(result.labels, r["labels"]) == 1
    np.testing.assert_allclose(result.weights, r["weights"], atol=1e-4)
    assert result.objective == pytest.approx(r["objective"], abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_tuned_fit_agrees_with_r(case):
    X, r = load(case, "sparse_kmeans")
    result = sparse_kmeans.fit(X, 0, permutations=10 if len(X) == 100 else 3)
    assert ari(result.labels, r["labels"]) >= 0.95
    assert max(result.diagnostics["gaps"]) == pytest.approx(max(r["tuning"]["gaps"]), abs=0.05)


@pytest.mark.parametrize("K", [2, 5])
def test_no_single_transfer_improves_a_partition(K):
    rng = np.random.default_rng(0)
    X = standardized(rng.standard_normal((30, 50)))
    labels = sparse_kmeans.from_random_starts(X, K, 3, rng)

    def within(z):
        return sum(((X[z == k] - X[z == k].mean(axis=0)) ** 2).sum() for k in set(z))

    assert len(set(labels)) == K
    transfers = (np.where(np.arange(30) == i, k, labels) for i in range(30) for k in range(K))
    assert min(map(within, transfers)) >= within(labels) - 1e-9


def test_restarts_when_a_mean_is_nearest_to_no_row():
    X = np.array([[-10.0], [-9], [-8], [8], [9], [10]])
    labels = sparse_kmeans.from_partition(
        X, np.array([0, 0, 1, 1, 2, 2]), 3, np.random.default_rng(0)
    )
    assert len(set(labels)) == 3
    assert not set(labels[:3]) & set(labels[3:])


def test_finds_clusters_and_weighs_their_variables():
    X, labels, relevant = three_clusters()
    assert ari(sparse_kmeans.fit(X, 0, permutations=3).labels, labels) == 1
    (result,) = sparse_kmeans.fit_path(standardized(X), 3, [2.4], 5, np.random.default_rng(0))
    np.testing.assert_array_equal(result.weights > 0, relevant)
