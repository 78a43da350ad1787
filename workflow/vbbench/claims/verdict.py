"""The one rule that turns a measurement into a verdict."""

import operator
from dataclasses import dataclass
from math import sqrt

from vbbench.tables.quartiles import PUBLISHED_REPLICATES, Spread, show

VERDICTS = ("reproduced", "better", "worse", "not comparable", "not run")
NOTCH = 1.58  # a box plot's notch, 1.58 IQR / sqrt(n), is about a 95% interval for its median
SHARE_MARGIN = 0.02
COUNT_MARGIN = 0.05
BOUNDS = {"at_least": operator.ge, "above": operator.gt, "below": operator.lt}

RULE = (
    "A number is reproduced if our median is within an allowance of the published value or range. "
    f"The allowance is {NOTCH} x sqrt(IQR^2 / replicates, added up over our result and the "
    f"paper's), plus a margin of {SHARE_MARGIN} for an ARI or a share and of {COUNT_MARGIN:.0%} "
    "for a count, so a result that varies a lot is hard to refute. Beyond it, the verdict is "
    "better if we are nearer the ideal score, and otherwise worse; a count with no ideal, such as "
    "the number of clusters, can only be worse. A bound (at least, above, below) is reproduced "
    "if our median meets it; if it claims an effect of a setting, the median must clear it by the "
    "allowance without the margin. Times, and data cut to a smaller size, are not comparable. "
    "VBVarSel is judged under the release's null on simulations, and on standardised real data."
)


@dataclass(frozen=True)
class Claimed:
    low: float
    high: float
    unit: str  # "share" and "count" have margins; anything else has none
    width: float = 0.0  # the published interquartile range
    ideal: float | None = None
    bound: str | None = None  # a key of BOUNDS, with `low` and `high` both at the bound
    effect: bool = False  # the claim is that a setting makes a difference


def judge(ours: Spread, claimed: Claimed) -> tuple[str, str]:
    """The verdict, and the figures behind it."""
    noise = NOTCH * sqrt(ours.width**2 / ours.n + claimed.width**2 / PUBLISHED_REPLICATES)
    if claimed.bound:
        meets = BOUNDS[claimed.bound](ours.median, claimed.low)
        if meets and claimed.effect and abs(ours.median - claimed.low) <= noise:
            return "worse", "The effect is within the spread between replicates."
        return ("reproduced" if meets else "worse"), ""
    nearest = min(max(ours.median, claimed.low), claimed.high)
    margin = {"share": SHARE_MARGIN, "count": COUNT_MARGIN * nearest}.get(claimed.unit, 0.0)
    allowance = noise + margin
    gap = ours.median - nearest
    note = f"Differs by {show(gap, claimed.unit)}; {show(allowance, claimed.unit)} is allowed."
    if abs(gap) <= allowance + 1e-9:
        return "reproduced", note if gap else ""
    if claimed.ideal is not None and abs(ours.median - claimed.ideal) < abs(
        nearest - claimed.ideal
    ):
        return "better", note
    return "worse", note
