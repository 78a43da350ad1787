import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.mixture import GaussianMixture

from tests.vbbench.methods.r_outputs import CASES, SMALL_CASES, load, standardized, three_clusters
from vbbench.methods import vscc
from vbbench.methods.vscc import DIAGONAL, FAMILIES


def columns(names):
    return [int(name[1:]) - 1 for name in names]


def assert_same_fit(result, r):
    assert ari(result.labels, r["labels"]) == 1
    np.testing.assert_array_equal(result.selected, r["selected"])
    assert result.diagnostics["family"] == r["model"]
    assert result.diagnostics["bic"] == pytest.approx(r["bic"], abs=1e-4)
    assert result.diagnostics["uncertainty"] == pytest.approx(r["uncertainty"], rel=1e-4)
    assert result.diagnostics["first_fit_preferred_one_cluster"] == (1 not in r["settings"]["G"])


@pytest.mark.parametrize("case", CASES)
def test_diagonal_families_give_rs_answer(case):
    X, r = load(case, "vscc")
    assert_same_fit(vscc.fit(X, 0, max_clusters=5, families=DIAGONAL), r)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["n100_rel10", "n100_rel50", "n1000_rel10"])
def test_all_families_give_rs_answer(case):
    X, r = load(case, "vscc")
    assert_same_fit(vscc.fit(X, 0, max_clusters=5), r)


@pytest.mark.parametrize("case", CASES)
def test_subsets_match_r(case):
    X, r = load(case, "vscc")
    W = vscc.within_variances(standardized(X), np.array(r["initial_fit"]["labels"]))
    np.testing.assert_allclose(W, r["within_variance"], atol=1e-8)
    assert vscc.candidate_subsets(standardized(X), W) == [columns(s) for s in r["subsets"]]


@pytest.mark.parametrize("case", SMALL_CASES)
@pytest.mark.parametrize("subset", [None, 0], ids=["all variables", "first subset"])
def test_bic_table_matches_mclust(case, subset):
    """mclust's M-step for VVE stops short of the maximum, so that family is checked below."""
    X, r = load(case, "vscc")
    table = r["initial_fit"] if subset is None else r["subset_fits"][subset]
    X = standardized(X if subset is None else X[:, columns(r["subsets"][subset])])
    expected = {
        (K, family): bic
        for K, row in zip(r["settings"]["G"], table["bic_table"], strict=True)
        for family, bic in zip(table["bic_models"], row, strict=True)
        if bic is not None and family != "VVE"
    }
    families = [family for family in FAMILIES if family != "VVE"]
    fits = vscc.search_mixtures(X, r["settings"]["G"], families, np.random.default_rng(0))
    assert {(fit.K, fit.family): fit.bic for fit in fits} == pytest.approx(expected, rel=1e-4)


def family_member(family, rng, K=3, d=3):
    """Random covariance matrices that obey a family's constraints and no others."""

    def draw(letter, identity, random):
        common = random()
        return [{"I": identity, "E": common, "V": random()}[letter] for _ in range(K)]

    volumes = draw(family[0], 1, lambda: rng.uniform(1, 4))
    shapes = draw(family[1], np.zeros(d), lambda: np.sort(rng.uniform(0, 3, d)))
    axes = draw(family[2], np.eye(d), lambda: np.linalg.qr(rng.standard_normal((d, d)))[0])
    parts = zip(volumes, shapes, axes, strict=True)
    return np.array([c * (R * np.exp(a - a.mean())) @ R.T for c, a, R in parts])


def m_step(family, truth):
    sizes = np.array([20.0, 30, 50])
    scatter = truth * sizes[:, None, None]
    if family in DIAGONAL:
        scatter = np.diagonal(scatter, axis1=1, axis2=2)
    variances, axes = vscc.estimate_covariances(family, scatter, sizes, None)
    axes = np.eye(3) if axes is None else axes
    return (axes * variances[:, None]) @ axes.mT


@pytest.mark.parametrize("family", FAMILIES)
def test_m_step_recovers_exactly_the_covariances_within_its_family(family):
    rng = np.random.default_rng(0)
    for other in FAMILIES:
        nested = all("IEV".index(a) <= "IEV".index(b) for a, b in zip(other, family, strict=True))
        truth = family_member(other, rng)
        assert np.allclose(m_step(family, truth), truth, atol=1e-3) == nested, other


@pytest.mark.parametrize(
    ("family", "name"), [("VII", "spherical"), ("VVI", "diag"), ("EEE", "tied"), ("VVV", "full")]
)
def test_bic_matches_scikit_learn(family, name):
    X, labels, _ = three_clusters(n=90, p=4, relevant=4)
    theirs = GaussianMixture(3, covariance_type=name, reg_covar=0, random_state=0).fit(X)
    assert vscc.run_em(X, labels, 3, family).bic == pytest.approx(-theirs.bic(X), abs=0.01)


@pytest.mark.parametrize("d", [2, 4])
def test_tree_equals_the_one_from_trying_every_merge(d):
    X, _, _ = three_clusters(n=24, p=d, relevant=1)
    U, L, _ = np.linalg.svd(standardized(X), full_matrices=False)
    Z = U * np.sqrt(L)

    def term(rows):
        C = np.cov(Z[rows].T, ddof=0)
        return len(rows) * np.log(np.linalg.det(C) + C.trace() + (Z**2).mean() / len(rows))

    partitions = vscc.starting_partitions(X, range(1, 24), np.random.default_rng(0))
    labels = np.arange(24)
    for K in range(23, 0, -1):
        groups = [np.flatnonzero(labels == k) for k in set(labels)]
        pairs = [(a, b) for i, a in enumerate(groups) for b in groups[:i]]
        a, b = min(pairs, key=lambda pair: term(np.concatenate(pair)) - sum(map(term, pair)))
        labels[b] = labels[a[0]]
        assert ari(partitions[K], labels) == 1


def test_rows_left_out_of_the_tree_are_still_clustered(monkeypatch):
    monkeypatch.setattr(vscc, "MAX_TREE_ROWS", 45)
    X, labels, _ = three_clusters(n=90, p=3, relevant=3, shift=6)
    (best,) = vscc.search_mixtures(X, [3], ["EII"], np.random.default_rng(0))
    assert ari(best.labels, labels) == 1


def test_one_variable_has_only_equal_or_unequal_variances():
    X, labels, _ = three_clusters(p=1, relevant=1, shift=8)
    fits = vscc.search_mixtures(X, range(1, 5), FAMILIES, np.random.default_rng(0))
    assert {fit.family for fit in fits} == {"EII", "VII"}
    assert ari(fits[0].labels, labels) == 1


def test_finds_clusters_with_more_variables_than_samples():
    X, labels, relevant = three_clusters(n=45, p=60, relevant=20)
    result = vscc.fit(X, 0, max_clusters=4, families=DIAGONAL)
    assert ari(result.labels, labels) == 1
    assert result.selected[relevant].all()
