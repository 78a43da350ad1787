import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.mixture import GaussianMixture

from tests.vbbench.methods.r_outputs import SMALL_CASES, load, three_clusters
from vbbench.methods import varsellcm
from vbbench.methods.varsellcm import Effort, LatentClassModel

EASY_CASES = SMALL_CASES[:3]
QUICK = {"starts": 10, "kept": 2, "micl_starts": 5}


def assert_same_fit(result, r, criterion):
    assert ari(result.labels, r["labels"]) >= 0.95
    np.testing.assert_array_equal(result.selected, r["selected"])
    by_K = result.diagnostics[criterion]
    assert max(by_K, key=by_K.get) == str(r["g"])
    # Beyond the true K there are many local optima, and no two searches end in the same one.
    for fit in r["per_K"][:3]:
        assert by_K[str(fit["g"])] == pytest.approx(fit[criterion.upper()], abs=1e-4)


@pytest.mark.parametrize("case", EASY_CASES)
def test_bic_search_matches_r(case):
    X, r = load(case, "varsellcm_bic")
    assert_same_fit(varsellcm.fit(X, 0), r, "bic")


@pytest.mark.slow
@pytest.mark.parametrize("case", EASY_CASES)
def test_micl_search_matches_r(case):
    X, r = load(case, "varsellcm_micl")
    assert_same_fit(varsellcm.fit(X, 0, criterion="micl"), r, "micl")


@pytest.mark.parametrize(
    ("criterion", "name"), [("bic", "varsellcm_bic"), ("micl", "varsellcm_micl_reduced")]
)
def test_short_search_of_1000_samples_matches_r(criterion, name):
    X, r = load("n1000_rel10", name)
    assert_same_fit(varsellcm.fit(X, 0, criterion=criterion, **QUICK), r, criterion)


@pytest.mark.parametrize("case", SMALL_CASES)
def test_micl_of_rs_partitions_matches_r(case):
    X, r = load(case, "varsellcm_micl")
    for fit in r["per_K"]:
        solution = varsellcm.micl_selection(X, np.array(fit["labels_micl"]) - 1, fit["g"])
        assert solution.objective == pytest.approx(fit["MICL"], abs=1e-4)
        if fit["K"] > 1:
            np.testing.assert_array_equal(solution.selected, fit["selected"])


def test_plain_em_reaches_scikit_learns_likelihood():
    X, _, _ = three_clusters(n=150, p=4, relevant=3, shift=2.5)
    effort = Effort(20, 20, 5, 1000, 1e-9)
    ours = LatentClassModel(X, 3, select=False).fit(effort, np.random.default_rng(0))
    theirs = GaussianMixture(3, covariance_type="diag", reg_covar=0, tol=1e-12, random_state=0)
    assert ours.objective == pytest.approx(len(X) * theirs.fit(X).score(X), abs=1e-4)


def test_blocked_moves_equal_moves_scored_from_scratch():
    X, _, _ = three_clusters(n=40, p=3, relevant=2, shift=2)
    start = np.random.default_rng(1).integers(4, size=40)

    def L(z):
        return varsellcm.partition_prior(z, 4) + varsellcm.evidence(X, z, 4).sum()

    labels, visits, rng = start.copy(), 40, np.random.default_rng(2)
    while visits:
        rows, visits = rng.integers(40, size=visits), 0
        for position, i in enumerate(rows):
            values = [L(np.where(np.arange(40) == i, k, labels)) for k in range(4)]
            if max(values) > L(labels) + 1e-8:
                labels[i], visits = np.argmax(values), position
    assert L(labels) > L(start)
    assert ari(varsellcm.reassign(X, start, 4, np.random.default_rng(2)), labels) == 1


@pytest.mark.parametrize("criterion", ["bic", "micl"])
def test_finds_clusters_and_variables(criterion):
    X, labels, relevant = three_clusters()
    result = varsellcm.fit(X, 0, criterion=criterion, **QUICK)
    assert ari(result.labels, labels) == 1
    np.testing.assert_array_equal(result.selected, relevant)


def test_micl_finds_one_cluster_in_noise():
    X, _, _ = three_clusters(shift=0)
    assert not varsellcm.fit(X, 0, criterion="micl", **QUICK).labels.any()


@pytest.mark.filterwarnings("error")
def test_a_start_may_have_no_variable_switched_on():
    X, labels, _ = three_clusters(p=2, relevant=2, shift=8)
    result = varsellcm.fit(X, 0, criterion="micl", max_clusters=3, starts=20, micl_starts=20)
    assert ari(result.labels, labels) == 1


def test_says_why_when_every_run_is_degenerate():
    X, _, _ = three_clusters()
    with pytest.raises(ValueError, match="very small scale"):
        varsellcm.fit(1e-6 * X, 0, **QUICK)
