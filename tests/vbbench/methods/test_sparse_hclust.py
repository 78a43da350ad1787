import numpy as np
import pytest
from scipy.cluster.hierarchy import cut_tree
from sklearn.metrics import adjusted_rand_score as ari

from tests.vbbench.methods.r_outputs import CASES, load, three_clusters
from vbbench.methods import sparse_hclust
from vbbench.methods.shared import sparse_weights


@pytest.mark.parametrize("case", CASES)
def test_fixed_bound_matches_r(case):
    X, output = load(case, "sparse_hclust")
    r = output["fixed_wbound"]
    weights, objective = sparse_hclust.fit_weights(sparse_hclust.cross_products(X), r["wbound"])
    np.testing.assert_allclose(weights, r["weights"], atol=1e-4)
    np.testing.assert_array_equal(weights > 0, r["selected"])
    assert objective == pytest.approx(r["objective"], rel=1e-6)
    complete, average = (
        sparse_hclust.weighted_tree(X, weights, linkage) for linkage in ("complete", "average")
    )
    np.testing.assert_allclose(complete[:, 2], r["merge_heights"], rtol=1e-4)
    assert ari(cut_tree(complete, 3).ravel(), r["labels"]) == 1
    assert ari(cut_tree(average, 3).ravel(), r["labels_average_linkage"]) == 1


@pytest.mark.parametrize("case", CASES)
def test_objective_at_every_bound_matches_r(case):
    X, r = load(case, "sparse_hclust")
    objectives = sparse_hclust.objectives(sparse_hclust.cross_products(X), r["tuning"]["wbounds"])
    np.testing.assert_allclose(objectives, r["tuning"]["tots"], rtol=1e-4)


@pytest.mark.parametrize(
    ("case", "exact"), [*((case, False) for case in CASES), *((case, True) for case in CASES[:-1])]
)
def test_tuned_fit_matches_r(case, exact):
    X, r = load(case, "sparse_hclust")
    result = sparse_hclust.fit(X, 0, exact_shuffles=exact)
    np.testing.assert_allclose(result.diagnostics["gaps"], r["tuning"]["gaps"], atol=3e-3)
    # The shuffles are random, so either of two bounds may win where R's own gaps tie.
    tuning = r["tuning"]
    (chosen,) = np.flatnonzero(np.isclose(tuning["wbounds"], result.diagnostics["bound"]))
    standard_error = tuning["sdgaps"][chosen] / np.sqrt(r["settings"]["nperms"])
    assert tuning["gaps"][chosen] >= max(tuning["gaps"]) - standard_error
    assert result.diagnostics["objective"] == pytest.approx(tuning["tots"][chosen], rel=1e-6)
    assert result.selected.sum() == tuning["nnonzerows"][chosen]
    assert ari(result.labels, r["labels"]) == 1


def test_cross_products_are_those_of_the_pairwise_differences():
    X, _, _ = three_clusters(n=12, p=7)
    first, second = np.triu_indices(len(X), 1)
    D = (X[first] - X[second]) ** 2
    np.testing.assert_allclose(sparse_hclust.cross_products(X), D.T @ D)


def test_the_normal_limit_has_the_moments_of_real_shuffles():
    X, _, _ = three_clusters(n=30, p=4, relevant=2)
    rng, copies = np.random.default_rng(0), 2000
    exact = np.array(list(sparse_hclust.shuffled_cross_products(X, copies, rng)))
    limit = np.array(list(sparse_hclust.limiting_cross_products(X, copies, rng)))
    np.testing.assert_allclose(limit.mean(axis=0), exact.mean(axis=0), rtol=0.01)
    off_diagonal = ~np.eye(4, dtype=bool)
    spread_ratio = limit.std(axis=0)[off_diagonal] / exact.std(axis=0)[off_diagonal]
    np.testing.assert_allclose(spread_ratio, 1, atol=0.1)


@pytest.mark.parametrize("bound", [1.2, 2, 3])
def test_weights_meet_both_constraints(bound):
    weights = sparse_weights(np.arange(1.0, 21), bound)
    assert np.linalg.norm(weights) == pytest.approx(1)
    assert weights.sum() == pytest.approx(bound, abs=1e-3)
    assert weights[0] == 0 and (np.diff(weights) >= 0).all()


def test_finds_clusters_and_variables():
    X, labels, relevant = three_clusters()
    result = sparse_hclust.fit(X, 0)
    assert ari(result.labels, labels) == 1
    assert result.selected[relevant].all()
    assert len(set(sparse_hclust.fit(X, 0, n_clusters=5).labels)) == 5


def test_says_what_to_do_when_the_shuffles_do_not_fit_in_memory(monkeypatch):
    X, labels, _ = three_clusters()
    monkeypatch.setattr(sparse_hclust, "MAX_BYTES", 100_000)
    with pytest.raises(ValueError, match="set exact_shuffles to false"):
        sparse_hclust.fit(X, 0)
    assert ari(sparse_hclust.fit(X, 0, exact_shuffles=False).labels, labels) == 1
