"""The paper's own conclusions, each with a verdict from the claims that it rests on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from vbbench.claims.verdict import FAR, outcome

COLUMNS = ("conclusion", "verdict", "evidence", "verdict_as_printed", "id")
RULE = (
    "Each conclusion rests on several claims. It is partly reproduced if at least 10% of them hold "
    "and at least 10% fail, where a claim judged weaker counts as both. It is also partly "
    f"reproduced if 10% hold and any one misses its published value by more than {FAR} (by "
    f"{FAR:.0%}, for a count). Otherwise it is reproduced if at least half hold, not reproduced if "
    "at least half fail, and inconclusive if neither."
)
NULLS = (
    "There are two verdicts because the paper and its authors' code differ in the null model, the "
    "distribution of a variable that is not selected. The paper prints a normal distribution with "
    "the variable's variance, and the code uses that variance as the standard deviation. The two "
    "agree on standardised data. Numbers are for the code's null model unless they say otherwise."
)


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
    """Of a row of conclusions.tsv. Up to release 1.2.0 it had only a text, and one was longer."""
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
