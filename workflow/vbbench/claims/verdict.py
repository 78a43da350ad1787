"""The one rule that turns a measurement into a verdict."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass

from vbbench.claims.estimate import Estimate

VERDICTS = (
    *("reproduced", "better", "weaker", "worse"),
    *("inconclusive", "not comparable", "not run"),
)
MARGIN = 0.1  # of an ARI or a share; for a count, as a share of the published count
FAR = 0.2
FEWEST_REPLICATES = 6  # with fewer, not even their range is a 95% interval for the median
ROUNDING = 0.005  # the paper prints two decimals
TINY = 1e-9
BOUNDS = {"at_least": operator.ge, "above": operator.gt, "below": operator.lt}

RULE = (
    "Each claim is judged by the paper's own measure, on our replicates and their 95% bootstrap "
    f"interval. A number is reproduced if the whole interval lies within {MARGIN} of the published "
    f"ARI or share, or within {MARGIN:.0%} of the published count; it is better or worse if the "
    "whole interval lies beyond that margin. A count that differs is always worse, and a result "
    f"better by over {FAR} counts as not reproduced. A bound is reproduced if the whole interval "
    "meets it, and worse if none of it does. A rise is reproduced if the whole interval reaches "
    "two thirds of its published size, and weaker if it reaches one third; any other is worse if "
    "its interval stays under half. A narrower spread is worse if the median falls by more than "
    f"the margin with it. All else is inconclusive, as is anything with under {FEWEST_REPLICATES} "
    "replicates. Times, and data cut to a smaller size, are not comparable. Where the paper is "
    "silent, a method that needs K gets VBVarSel's limit of 5, real data are standardised as in "
    "the authors' code, and an unstated w is the one nearest to the published numbers of "
    "clusters and variables. A claim that fails so, but holds with the true K, without "
    "standardising, or at another w that gives as many clusters, is inconclusive. All this is "
    "done twice: under the null model of the authors' code, and under the printed one."
)


@dataclass(frozen=True)
class Claimed:
    low: float
    high: float
    unit: str  # "share" and "count" have margins; anything else has none
    score: bool = False  # higher is better
    bound: str | None = None  # a key of BOUNDS, or "rise"; `low` and `high` are then equal

    def gap(self, value: float) -> float:
        return value - min(max(value, self.low), self.high)

    def is_far_from(self, value: float) -> bool:
        """Only a published share or count has a scale to be far on."""
        scale = {"share": 1.0, "count": self.high}.get(self.unit)
        return not self.bound and scale is not None and abs(self.gap(value)) > FAR * scale


def judge(ours: Estimate, claimed: Claimed) -> str:
    if ours.n < FEWEST_REPLICATES and claimed.unit != "exact":
        return "inconclusive"
    low, high = ours.interval
    if claimed.bound == "rise":
        if low >= claimed.low / 3:
            return "reproduced" if low >= claimed.low * 2 / 3 else "weaker"
        return "worse" if high < claimed.low / 2 else "inconclusive"
    if claimed.bound:
        met = sum(BOUNDS[claimed.bound](end, claimed.low) for end in ours.interval)
        return ("worse", "inconclusive", "reproduced")[met]

    def margin(published: float) -> float:
        return {"share": MARGIN, "count": MARGIN * published}.get(claimed.unit, 0.0) + TINY

    floor, ceiling = claimed.low - margin(claimed.low), claimed.high + margin(claimed.high)
    if floor <= low and high <= ceiling:
        return "reproduced"
    if low <= ceiling and high >= floor:
        return "inconclusive"
    return "better" if claimed.score and low > ceiling else "worse"


def plausible_from_ten(ours: Estimate, claimed: Claimed) -> bool:
    """Whether the median of ten of our replicates could well have been the published number."""
    low, high = ours.of_ten
    return low - ROUNDING <= claimed.high and claimed.low <= high + ROUNDING


def outcome(claim: Mapping[str, str]) -> str:
    """How a row of claims.tsv counts in a summary. Far better than published is not reproduced."""
    verdict = claim["verdict"]
    if verdict == "worse" or (verdict == "better" and float(claim.get("difference") or 0) > FAR):
        return "not reproduced"
    return verdict
