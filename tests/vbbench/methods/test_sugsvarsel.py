import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import adjusted_rand_score as ari

from tests.vbbench.methods.r_outputs import (
    CASES,
    SMALL_CASES,
    load,
    relevant_variables,
    three_clusters,
)
from vbbench.methods import sugsvarsel

CORRECTED = "sugsvarsel_reduced_perclusterprior"
PACKAGED = [(case, "sugsvarsel") for case in CASES]


def assert_same_pass(result, r):
    np.testing.assert_array_equal(result.labels + 1, r["labels"])
    np.testing.assert_array_equal(result.selected, r["selected"])
    assert result.score == pytest.approx(r["log_ml"], abs=1e-4)


@pytest.mark.parametrize(("case", "name"), PACKAGED + [(case, CORRECTED) for case in SMALL_CASES])
def test_single_passes_match_r(case, name):
    X, r = load(case, name)
    relevant = relevant_variables(case)
    starts = {"start_all_on": np.ones_like(relevant), "start_true_relevant": relevant}
    for key, start in starts.items():
        (result,) = sugsvarsel.run_passes(X, start, np.arange(len(X))[None], name == CORRECTED)
        assert_same_pass(result, r["single_pass_file_order"][key])


@pytest.mark.parametrize("case", SMALL_CASES)
@pytest.mark.parametrize("name", ["sugsvarsel", CORRECTED])
def test_rs_winning_pass_is_reproduced(case, name):
    X, r = load(case, name)
    order = np.array([r["best_ordering_1based"]]) - 1
    (result,) = sugsvarsel.run_passes(X, np.array(r["best_start"], bool), order, name == CORRECTED)
    assert_same_pass(result, r)


@pytest.mark.parametrize("case", ["n100_rel10", "n100_rel50"])
def test_corrected_search_agrees_with_r(case):
    X, r = load(case, CORRECTED)
    result = sugsvarsel.fit(X, 0, corrected=True)
    assert ari(result.labels, r["labels"]) >= 0.95
    np.testing.assert_array_equal(result.selected, r["selected"])


@pytest.mark.parametrize("case", SMALL_CASES[:3])
def test_packaged_search_fails_as_rs_does(case):
    X, r = load(case, "sugsvarsel")
    result = sugsvarsel.fit(X, 0)
    assert not result.selected[relevant_variables(case)].any()
    assert (result.selected == r["selected"]).mean() >= 0.9


def obvious_pass(X, selected, order):
    """Every predictive density from scratch."""
    p, b = X.shape[1], sugsvarsel.CONCENTRATIONS

    def density(rows, x):
        c = len(rows)
        weight, v = 0.01 + c, p + c
        m = X[rows].sum(axis=0) / weight
        S = (p * X.var(axis=0, ddof=1) / 5 + (X[rows] ** 2).sum(axis=0) - weight * m**2) / v
        return stats.t.pdf(x, v, m, np.sqrt(S * (1 + weight) / weight))

    clusters, q = [[order[0]]], stats.gamma.pdf(b, 10) / b
    labels = np.zeros(len(X), dtype=int)
    for seen, i in enumerate(order[1:], 1):
        q = q / (seen + b)
        used = selected | (len(clusters) == 1)
        scores = [q.sum() * len(rows) * density(rows, X[i])[used].prod() for rows in clusters]
        labels[i] = np.argmax([*scores, q @ b * density([], X[i])[selected].prod()])
        if labels[i] == len(clusters):
            clusters.append([])
        clusters[labels[i]].append(i)
    return labels


@pytest.mark.parametrize("switched_on", [0, 3, 7, 8])
def test_batched_passes_equal_the_obvious_ones(switched_on):
    X, _, _ = three_clusters(n=24, p=8, relevant=3, shift=2)
    orders = np.random.default_rng(1).permuted(np.tile(np.arange(24), (4, 1)), axis=1)
    selected = np.arange(8) < switched_on
    expected = [obvious_pass(X, selected, order) for order in orders]
    np.testing.assert_array_equal(sugsvarsel.allocate(X, selected, orders), expected)


def test_a_second_pass_starts_from_the_selection_of_the_first():
    X, _, _ = three_clusters()
    start, order = np.arange(20) >= 5, np.arange(60)[None]
    (first,) = sugsvarsel.run_passes(X, start, order, True)
    (second,) = sugsvarsel.run_passes(X, first.selected, order, True)
    (both,) = sugsvarsel.run_passes(X, start, order, True, passes=2)
    assert both.score == second.score != first.score


def test_only_the_corrected_selection_ignores_the_units():
    X, labels, relevant = three_clusters()
    for scale in (0.01, 100):
        np.testing.assert_array_equal(sugsvarsel.select(scale * X, labels, True).selected, relevant)
    assert sugsvarsel.select(0.01 * X, labels, False).selected.all()
    assert not sugsvarsel.select(100 * X, labels, False).selected.any()


def test_corrected_search_finds_clusters_and_variables():
    X, labels, relevant = three_clusters()
    result = sugsvarsel.fit(X, 0, corrected=True)
    assert ari(result.labels, labels) == 1
    np.testing.assert_array_equal(result.selected, relevant)
