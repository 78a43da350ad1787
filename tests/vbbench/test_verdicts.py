"""The rule for a claim, and the rule for a conclusion."""

import numpy as np
import pytest

from vbbench.claims.statements import in_text
from vbbench.claims.verdict import CONCLUSIONS, Claimed, judge, plausible_from_ten, verdict_from
from vbbench.estimates import Estimate
from vbbench.report.page import headline


def measured(values, baseline=None, statistic="median"):
    before = None if baseline is None else np.array(baseline, float)
    return Estimate.of([(np.array(values, float), before)], statistic)


def ari(value):
    return Claimed(value, value, "share", score=True)


RISE = Claimed(0.16, 0.16, "share", bound="rise")
NOISE = np.random.default_rng(0).normal(size=(2, 10))


@pytest.mark.parametrize(
    ("ours", "claimed", "verdict"),
    [
        (measured([0.8] * 10), ari(0.7), "reproduced"),
        (measured([0.81] * 10), ari(0.7), "better"),
        (measured([0.59] * 10), ari(0.7), "worse"),
        (measured([0, 1] * 5), ari(0.99), "inconclusive"),
        (measured([0, 1] * 5), ari(0.5), "inconclusive"),
        (measured([0.6] * 60 + [1] * 140), ari(0.99), "reproduced"),
        (measured([1] * 5 + [np.nan] * 5), ari(1), "inconclusive"),
        (measured([5] * 10), Claimed(4, 5, "count"), "reproduced"),
        (measured([6] * 10), Claimed(4, 5, "count"), "worse"),
        (measured([349] * 10), Claimed(318, 318, "count"), "reproduced"),
        (measured([48] * 10), Claimed(62, 62, "count"), "worse"),
        (measured([216]), Claimed(217, 217, "exact"), "worse"),
        (measured([217]), Claimed(217, 217, "exact"), "reproduced"),
        (measured([2] * 10), Claimed(2, 2, "count", bound="at_least"), "reproduced"),
        (measured([-1, 1] * 5), Claimed(0, 0, "share", bound="above"), "inconclusive"),
        (measured([1e-4] * 10), Claimed(1e-5, 1e-5, "p", bound="below"), "worse"),
        (measured([1] * 10, [0.87] * 10), RISE, "reproduced"),
        (measured([1] * 10, [0.9] * 10), RISE, "weaker"),
        (measured([1] * 10, [0.85, 0.91] * 5), RISE, "weaker"),  # the estimate alone reaches 2/3
        (measured([1] * 10, [0.9, 0.98] * 5), RISE, "inconclusive"),  # and here 1/3
        (measured([1] * 10, [1] * 10), RISE, "worse"),
        (measured([0.92] * 10, [0.9] * 10), RISE, "worse"),
        (measured(*NOISE), RISE, "inconclusive"),
    ],
)
def test_the_rule(ours, claimed, verdict):
    assert judge(ours, claimed) == verdict


def test_the_median_can_rise_while_the_mean_falls():
    annealed, plain = [1] * 140 + [0.6] * 60, [0.9] * 200
    assert measured(annealed, plain).value == pytest.approx(0.1)
    assert measured(annealed, plain, "mean").value == pytest.approx(-0.02)


def test_a_baseline_is_paired_by_replicate():
    shared = np.random.default_rng(0).uniform(size=200)
    ours = measured(shared + 0.01, [np.nan, *shared[1:]])
    assert (ours.n, ours.interval) == (199, pytest.approx((0.01, 0.01)))


def test_a_baseline_with_few_replicates_does_not_cut_ours():
    ours = measured([0.6] * 10 + [1] * 190, [0.7] * 10)
    assert (ours.n, ours.value) == (10, pytest.approx(0.3))


def test_the_interval_covers_the_true_median():
    samples = np.random.default_rng(0).exponential(size=(200, 20))
    intervals = np.array([measured(sample).interval for sample in samples])
    assert 0.9 <= np.mean((intervals[:, 0] < np.log(2)) & (np.log(2) < intervals[:, 1])) < 0.99


def test_a_result_can_fail_and_yet_be_a_plausible_median_of_ten():
    ours = measured([0.6] * 80 + [1] * 120)
    assert (judge(ours, ari(0.6)), plausible_from_ten(ours, ari(0.6))) == ("better", True)
    assert not plausible_from_ten(ours, ari(0.5))


def claim(verdict, difference=0):
    about = {"source": "Table 1", "method": "vbvarsel", "published": "1", "reproduced": "1"}
    return about | {"verdict": verdict, "difference": str(difference)}


def test_far_better_counts_as_not_reproduced():
    total = headline([claim("better", 0.15), claim("better", 0.21), claim("worse")]).rows[-1]
    assert (total["Better"], total["Not reproduced"]) == ("1", "2")


@pytest.mark.parametrize(
    ("claims", "verdict"),
    [
        (["reproduced", "better", "inconclusive", "not run"], "reproduced"),
        (["reproduced", "inconclusive", "inconclusive"], "inconclusive"),
        (["reproduced"] * 9 + ["worse"], "partly reproduced"),
        (["reproduced"] * 10 + ["worse"], "reproduced"),
        (["worse"] * 10 + ["reproduced"], "not reproduced"),
        (["weaker"], "partly reproduced"),
        (["weaker", "worse"], "partly reproduced"),
        (["worse", "not comparable"], "not reproduced"),
        (["not run", "not comparable"], "not comparable"),
        (["not run"], "not run"),
    ],
)
def test_the_rule_for_a_conclusion(claims, verdict):
    assert verdict_from(map(claim, claims)) == verdict


def test_one_claim_among_many_counts_if_it_misses_by_far():
    many = [claim("reproduced")] * 15
    for ours, verdict in ((0.85, "reproduced"), (0.3, "partly reproduced")):
        miss = claim("worse") | {"is_far": ari(1).is_far_from(ours)}
        assert verdict_from([*many, miss]) == verdict


def test_statements_rest_under_known_conclusions_and_say_each_fact_once():
    assert {s.conclusion for s in in_text()} <= {"", *CONCLUSIONS}
    facts = [repr((s.measure, s.arguments, s.statistic, s.pairs)) for s in in_text()]
    assert len(set(facts)) == len(facts)
