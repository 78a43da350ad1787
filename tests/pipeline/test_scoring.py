"""Scores, quartiles, verdicts and measures, against values worked out independently."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from vbbench.claims.measures import MEASURES
from vbbench.claims.verdict import Claimed, judge
from vbbench.datasets.store import Truth
from vbbench.figures.schedules import mean_and_margin
from vbbench.results import Replicate
from vbbench.scoring import adjusted_rand, score
from vbbench.tables.quartiles import Spread


@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, 4), (3, 3), (5, 2), (400, 400)])
def test_ari_is_scikit_learns(first, second):
    rng = np.random.default_rng(0)
    a = rng.integers(first, size=30)
    b = np.where(rng.random(30) < 0.6, a % second, rng.integers(second, size=30))
    assert adjusted_rand(a.astype(str), b) == pytest.approx(adjusted_rand_score(a, b))


def test_scores_leave_out_what_is_unknown():
    relevant = np.array([1, 1, 0, 0, 0, 0], bool)
    truth = Truth(np.array(["a", "a", "b", "c", ""]), relevant, ~relevant)
    labels, selected = np.array([7, 7, 3, 3, 5]), np.array([1, 0, 1, 0, 0, 0], bool)
    # Pairs together: 1 in both, 1 and 2 in each, of 6. (1 - 1/3) / (3/2 - 1/3) = 4/7.
    assert score(labels, selected, truth) == pytest.approx(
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
    assert mean_and_margin(np.array([1.0, 2, 3])) == pytest.approx((2, 4.303 / 3**0.5), abs=1e-3)


def exactly(value):
    return Spread(value, value, value, 10)


ARI = Claimed(0.7, 0.7, "share", ideal=1)


@pytest.mark.parametrize(
    ("ours", "claimed", "verdict"),
    [
        (exactly(0.72), ARI, "reproduced"),
        (exactly(0.73), ARI, "better"),
        (exactly(0.67), ARI, "worse"),
        # 0.02 + 1.58 sqrt((0.3² + 0.4²) / 10) = 0.27
        (Spread(0.44, 0.3, 0.6, 10), Claimed(0.7, 0.7, "share", 0.4, 1), "reproduced"),
        (Spread(0.42, 0.3, 0.6, 10), Claimed(0.7, 0.7, "share", 0.4, 1), "worse"),
        (exactly(5), Claimed(4, 5, "count"), "reproduced"),
        (exactly(6), Claimed(4, 5, "count"), "worse"),
        (exactly(333), Claimed(318, 318, "count"), "reproduced"),
        (exactly(48), Claimed(62, 62, "count", ideal=48), "better"),
        (exactly(216), Claimed(217, 217, "exact"), "worse"),
        (exactly(0.91), Claimed(0.91, 0.91, "share", bound="at_least"), "reproduced"),
        (Spread(0, -1, 1, 10), Claimed(0, 0, "share", bound="above"), "worse"),
        (Spread(0.04, 0, 0.1, 10), Claimed(0, 0, "share", bound="above", effect=True), "worse"),
        (
            Spread(0.06, 0, 0.1, 10),
            Claimed(0, 0, "share", bound="above", effect=True),
            "reproduced",
        ),
        (exactly(1e-4), Claimed(1e-5, 1e-5, "p", bound="below"), "worse"),
    ],
)
def test_the_verdict_rule(ours, claimed, verdict):
    assert judge(ours, claimed)[0] == verdict


@pytest.mark.parametrize(
    ("measure", "arguments", "expected"),
    [
        ("marker_enrichment", {}, 1 / 20),  # 1 / C(6, 3)
        ("class_enrichment", {"name": "A"}, 4 / 56),  # C(4, 3) / C(8, 3)
        ("overlap", {"name": "A"}, 3 / 4),
        ("purity", {"name": "B"}, 3 / 5),
        ("together", {"names": ["B", "C"]}, 1),
        ("together", {"names": ["A", "B"]}, 0),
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
