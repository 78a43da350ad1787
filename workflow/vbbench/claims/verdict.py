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

RULES = {
    "What is estimated": (
        "A claim is one value or statement in the paper. We estimate the same quantity from our "
        "replicates, usually as their median, with a 95% percentile bootstrap interval. The "
        "verdict depends on where that interval lies. With fewer than "
        f"{FEWEST_REPLICATES} replicates it is always inconclusive."
    ),
    "A published value": (
        f"This is an equivalence test, with a margin of ±{MARGIN} for an ARI or a proportion and "
        f"±{MARGIN:.0%} for a count. The claim is reproduced if the interval lies inside the "
        "margin, better or worse if it lies wholly outside, and inconclusive if it overlaps the "
        "edge. A count outside the margin is always worse. Summaries count worse as not "
        f"reproduced, and also better by more than {FAR}."
    ),
    "A published inequality": (
        "The claim is reproduced if the whole interval satisfies it, worse if none of it does, and "
        "otherwise inconclusive. A claim of less spread is also worse if the median falls by more "
        f"than {MARGIN}, since runs that all fail have no spread."
    ),
    "A published improvement": (
        "Let d be the improvement in the paper's tables. The claim is reproduced if the lower end "
        "of our interval is at least 2d/3, and weaker if it is at least d/3. Otherwise it is worse "
        "if the upper end is below d/2, and inconclusive if not."
    ),
    "What is not comparable": (
        "Running times, which depend on the machine, and any fit for which the config changes the "
        "paper's data or takes VBVarSel's settings outside those of Table S1."
    ),
    "What the paper leaves open": (
        "A method that needs the number of clusters is given 5, which is VBVarSel's upper limit. "
        "Real data are standardised, as in the authors' code. Where the prior w is not stated, we "
        "take the value that comes closest to the published numbers of clusters and variables. If "
        "a claim fails under these choices but holds under another (the true number of clusters, "
        "no standardising, or another w with as many clusters), it is inconclusive."
    ),
}
RULE = " ".join(f"{topic}: {rule}" for topic, rule in RULES.items())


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
