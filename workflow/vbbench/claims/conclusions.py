"""The paper's own conclusions, each with a verdict from the claims that it rests on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from vbbench.claims.verdict import outcome

COLUMNS = ("conclusion", "verdict", "evidence")
RULE = (
    "A conclusion is reproduced if at least half of its claims hold and none fails, partly "
    "reproduced if some hold and some fail, and not reproduced if at least half fail and none "
    "holds."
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
    "poor_b0": Conclusion("Annealing makes up for a poor b0", "annealing"),
    "noise": Conclusion("Annealing helps with noise", "annealing"),
    "correlation": Conclusion("Annealing helps with correlated variables", "annealing"),
    "stability": Conclusion("Annealing makes results more stable", "annealing"),
    "heavy_tails": Conclusion("VBVarSel is robust to heavy tails", "heavy_tails"),
    "breast": Conclusion("It finds the subtypes of breast cancer, and their genes", "figure1"),
    "two_clusters": Conclusion(
        "Lower priors split off the Basal-like tumours, and the ELBO prefers that", "search"
    ),
    "pan_cancer": Conclusion("It groups tumours of 19 types by tissue", "figure3a"),
}


def verdict_from(claims: Iterable[Mapping[str, str]]) -> str:
    counts = Counter(map(outcome, claims))
    holds, fails = counts["reproduced"] + counts["better"], counts["not reproduced"]
    judged = holds + fails + counts["inconclusive"]
    if not judged:
        return "not comparable" if counts["not comparable"] else "not run"
    if holds and fails:
        return "partly reproduced"
    if 2 * max(holds, fails) >= judged:
        return "reproduced" if holds else "not reproduced"
    return "inconclusive"
