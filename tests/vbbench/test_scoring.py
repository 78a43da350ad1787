"""Scores, quartiles, and measures, against values worked out independently."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from vbbench.claims.measures import MEASURES, tightening
from vbbench.datasets.store import Truth
from vbbench.estimates import Mean, Spread
from vbbench.results import Replicate
from vbbench.scoring import adjusted_rand, cross_table, nmi_of, score
from vbbench.tables.summaries import components


@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, 4), (3, 3), (5, 2), (400, 400)])
def test_ari_and_nmi_are_scikit_learns(first, second):
    rng = np.random.default_rng(0)
    a = rng.integers(first, size=30)
    b = np.where(rng.random(30) < 0.6, a % second, rng.integers(second, size=30))
    assert adjusted_rand(a.astype(str), b) == pytest.approx(adjusted_rand_score(a, b))
    assert nmi_of(cross_table(a, b)) == pytest.approx(normalized_mutual_info_score(a, b))


def test_scores_leave_out_what_is_unknown():
    relevant = np.array([1, 1, 0, 0, 0, 0], bool)
    truth = Truth(np.array(["a", "a", "b", "c", ""]), relevant, ~relevant)
    labels, selected = np.array([7, 7, 3, 3, 5]), np.array([1, 0, 1, 0, 0, 0], bool)
    # Pairs together: 1 in both, 1 and 2 in each, of 6. (1 - 1/3) / (3/2 - 1/3) = 4/7.
    scores = score(labels, selected, truth)
    assert scores.pop("nmi") == pytest.approx(
        normalized_mutual_info_score(list("aabc"), labels[:4])
    )
    assert scores == pytest.approx(
        {"ari": 4 / 7, "relevant": 0.5, "irrelevant": 0.75, "n_clusters": 3, "n_selected": 2}
    )
    assert np.isnan([score(labels, selected, Truth())[key] for key in ("ari", "relevant")]).all()


def test_quartiles():
    assert Spread.of([*range(1, 11), np.nan]) == Spread(5.5, 3.25, 7.75, 10)
    assert Spread.of([np.nan]) is None
    assert Spread.of([-0.001, 0.996, 1]).show("share") == "1 [0.5, 1]"
    assert Spread.of([-0.001]).show("share") == "0 [0, 0]"
    assert Spread.parse("9.71 [9.98, 8.85]").width == pytest.approx(1.13)


def test_the_t_interval():
    margin = 4.303 / 3**0.5
    assert Mean.of([1, 2, np.nan, 3]).ends == pytest.approx((2 - margin, 2 + margin), abs=1e-3)
    assert Mean.of([np.nan]) is None and Mean.of([1]).sign == 0


def test_differences_that_are_only_noise_seldom_get_a_sign():
    noise = np.random.default_rng(0).normal(size=(1000, 10))
    assert 0.03 < np.mean([Mean.of(row).sign != 0 for row in noise]) < 0.07
    assert {Mean.of(row).sign for row in noise - 3} == {-1}


@pytest.mark.parametrize(
    ("measure", "arguments", "expected"),
    [
        ("marker_enrichment", {}, 1 / 20),  # 1 / C(6, 3)
        ("class_enrichment", {"name": "A"}, 4 / 56),  # C(4, 3) / C(8, 3)
        ("overlap", {"name": "A"}, 3 / 4),
        ("purity", {"name": "B"}, 3 / 5),
        ("purest", {"name": "B"}, 3 / 5),
        ("purest", {"name": "A"}, 1),
        ("together", {"names": ["B", "C"]}, 1),
        ("together", {"names": ["A", "B"]}, 0),
        ("together", {"names": ["A", "C"]}, 0),
        ("subgroups", {"name": "A"}, 2),
        ("own_cluster", {}, 2 / 3),
        ("large_clusters", {"over": 3}, 1),
    ],
)
def test_measures(measure, arguments, expected):
    markers = np.arange(6) < 3
    truth = Truth(np.array(list("AAAABBBC")), markers)
    fit = Replicate(0, np.array([0, 0, 0, 1, 1, 1, 1, 1]), markers, truth, {})
    assert MEASURES[measure](fit, **arguments) == pytest.approx(expected)


def test_types_are_together_across_two_clusters_but_not_in_one_that_holds_everything():
    truth = Truth(np.array(list("AAAAABBBBBCCCCCCCCCC")))
    split = Replicate(0, np.array([0, 0, 0, 1, 2, 0, 0, 1, 1, 2] + [2] * 10), None, truth, {})
    assert MEASURES["together"](split, ["A", "B"]) == pytest.approx(0.4 + 0.2)
    assert MEASURES["together"](Replicate(0, np.zeros(20, int), None, truth, {}), ["A", "B"]) == 0


def test_selection_tightens_clusters_only_if_it_keeps_what_separates_them():
    labels, separates = np.arange(60) % 2, np.arange(20) < 5
    X = np.random.default_rng(0).normal(size=(60, 20)) + 6 * np.outer(labels, separates)
    good, bad, none = (
        tightening(Replicate(0, labels, selected, Truth(), {}), X)
        for selected in (separates, ~separates, np.zeros(20, bool))
    )
    assert good > 0.3 and bad < -0.1 and none == 0


def test_the_spread_between_starts_and_between_data_sets_is_told_apart():
    rng = np.random.default_rng(0)
    ari = rng.normal(scale=0.05, size=(4000, 1)) + rng.normal(scale=0.2, size=(4000, 10))
    assert components(ari) == pytest.approx((0.2, 0.05), abs=0.004)
