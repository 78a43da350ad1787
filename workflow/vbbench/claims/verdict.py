"""The rules that turn a measurement into a verdict on a claim, and claims into a conclusion."""

import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from vbbench.estimates import Estimate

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
        "edge. A count outside the margin is always worse. In summaries, a claim counts as not "
        f"reproduced if it is worse, or if it is better by more than {FAR}."
    ),
    "A published inequality": (
        "The claim is reproduced if the whole interval satisfies it, worse if none of it does, and "
        "otherwise inconclusive. A claim that results vary less is also worse if the median falls "
        f"by more than {MARGIN}, since runs that all fail do not vary either."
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
CONCLUSION_RULE = (
    "Each conclusion is based on several claims. It is partly reproduced if at least 10% of them "
    "hold and at least 10% fail, where a claim judged weaker counts as both. It is also partly "
    f"reproduced if 10% hold and any one misses its published value by more than {FAR} (by "
    f"{FAR:.0%}, for a count). Otherwise it is reproduced if at least half hold, not reproduced if "
    "at least half fail, and inconclusive if neither."
)
NULLS = (
    "There are two verdicts because the paper and its authors' code differ in the null model, the "
    "distribution of a variable that is not selected. In the paper's equations (the printed null "
    "model) it is a normal distribution with the variable's variance. The code uses that variance "
    "as the standard deviation instead. The two agree on standardised data. Unless stated "
    "otherwise, numbers are for the null model as in the authors' code."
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
        """Whether the value misses a published proportion or count by more than `FAR`."""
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
    """Whether the published number is a plausible median of ten of our replicates."""
    low, high = ours.of_ten
    return low - ROUNDING <= claimed.high and claimed.low <= high + ROUNDING


def outcome(claim: Mapping[str, str]) -> str:
    """How a row of claims.tsv counts in a summary. Far better counts as not reproduced."""
    verdict = claim["verdict"]
    if verdict == "worse" or (verdict == "better" and float(claim.get("difference") or 0) > FAR):
        return "not reproduced"
    return verdict


class Conclusion(NamedTuple):
    text: str
    figure: str


# By the name that the claims carry in their column `conclusion`.
CONCLUSIONS = {
    "accuracy": Conclusion("VBVarSel recovers simulated clusters", "accuracy"),
    "selection": Conclusion("It keeps the relevant variables and drops the rest", "selection"),
    "rivals": Conclusion("It clusters better than every rival but VarSelLCM", "time_accuracy"),
    "speed": Conclusion("It is the fastest method", "time_accuracy"),
    "scale": Conclusion("It scales to 17,373 variables", "scale_17373"),
    "local_optima": Conclusion("Annealing escapes local optima", "optima"),
    "poor_b0": Conclusion("Annealing makes up for a poor b0", "annealing"),
    "noise": Conclusion("Annealing helps with noise", "annealing"),
    "correlation": Conclusion("Annealing helps with correlated variables", "annealing"),
    "stability": Conclusion("Annealing makes results more stable", "annealing"),
    "heavy_tails": Conclusion("VBVarSel is robust to heavy tails", "heavy_tails"),
    "breast": Conclusion("It finds the subtypes of breast cancer, and their genes", "figure1"),
    "two_clusters": Conclusion("Lower priors split off the Basal-like tumours", "search"),
    "elbo_prefers": Conclusion("The ELBO prefers that split", "search"),
    "pan_cancer": Conclusion("It groups tumours of 19 types by tissue", "figure3a"),
}


def id_of(row: Mapping[str, str]) -> str:
    """The id of a row of conclusions.tsv. Files of 1.2.0 and earlier have only the text."""
    texts = {conclusion.text: key for key, conclusion in CONCLUSIONS.items()}
    return row.get("id") or texts[row["conclusion"].removesuffix(", and the ELBO prefers that")]


def verdict_from(claims: Iterable[Mapping[str, Any]]) -> str:
    claims = list(claims)
    counts = Counter(map(outcome, claims))
    misses_far = any(claim.get("is_far") and outcome(claim) == "not reproduced" for claim in claims)
    holds, fails = counts["reproduced"] + counts["better"], counts["not reproduced"]
    judged = holds + fails + counts["weaker"] + counts["inconclusive"]
    if not judged:
        return "not comparable" if counts["not comparable"] else "not run"
    some_hold, some_fail = (10 * (count + counts["weaker"]) >= judged for count in (holds, fails))
    if some_hold and (some_fail or misses_far):
        return "partly reproduced"
    if 2 * max(holds, fails) >= judged:
        return "reproduced" if holds > fails else "not reproduced"
    return "inconclusive"
