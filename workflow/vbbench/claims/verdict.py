"""The one rule that turns a measurement into a verdict."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass

from vbbench.claims.estimate import Estimate

VERDICTS = ("reproduced", "better", "worse", "inconclusive", "not comparable", "not run")
MARGIN = 0.1  # of an ARI or a share; for a count, as a share of the published count
FAR = 0.2
FEWEST_REPLICATES = 6  # with fewer, not even their range is a 95% interval for the median
ROUNDING = 0.005  # the paper prints two decimals
TINY = 1e-9
BOUNDS = {"at_least": operator.ge, "above": operator.gt, "below": operator.lt}

RULE = (
    "Each claim is judged on the median of our replicates and its 95% bootstrap interval. A number "
    f"is reproduced if the whole interval lies within {MARGIN} of the published ARI or share, or "
    f"within {MARGIN:.0%} of the published count. It is better or worse if the whole interval lies "
    f"beyond that margin, and otherwise inconclusive, as it is with under {FEWEST_REPLICATES} "
    "replicates. A count that differs is always called worse, and a result that is better by over "
    f"{FAR} counts as not reproduced. A bound is reproduced if the whole interval meets it. A "
    "claimed rise of the median is worse if the interval stays under half the published rise, and "
    "else reproduced if it lies above 0. Times, and data cut to a smaller size, are not "
    "comparable. VBVarSel is judged under the release's null on simulations, and on standardised "
    "real data; the notes give the other readings of the paper."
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


def judge(ours: Estimate, claimed: Claimed) -> str:
    if ours.n < FEWEST_REPLICATES and claimed.unit != "exact":
        return "inconclusive"
    low, high = ours.interval
    if claimed.bound == "rise":
        if high < claimed.low / 2:
            return "worse"
        return "reproduced" if low > 0 else "inconclusive"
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
