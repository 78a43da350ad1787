"""The paper's conclusions, and the verdicts on its claims, counted."""

from collections import Counter

from vbbench.claims import conclusions
from vbbench.claims.verdict import RULE, outcome
from vbbench.results import Rows
from vbbench.tables.render import PrintedTable

OUTCOMES = (
    *("reproduced", "better", "weaker", "not reproduced"),
    *("inconclusive", "not comparable", "not run"),
)
HEADINGS = {
    "conclusion": "The paper concludes",
    "verdict": "With the null of the authors' code",
    "verdict_as_printed": "With the null as printed",
    "evidence": "Here",
}


def group_of(claim: dict[str, str]) -> str:
    source = claim["source"]
    if source.startswith("Text"):
        return "Statements in the text"
    if claim["method"] != "vbvarsel":
        return "Comparison methods, Tables 1 to 4"
    if source in ("Table S7", "Table S8"):
        return "VBVarSel with heavy tails, Tables S7 and S8"
    if source == "Table S9":
        return "VBVarSel on PAM50, Table S9"
    return "VBVarSel annealed, Tables S2 to S6" if "S" in source else "VBVarSel, Tables 1 to 4"


def headline(claims: Rows) -> PrintedTable:
    counts = Counter((group, outcome(c)) for c in claims for group in (group_of(c), "All"))
    rows = [
        {
            "Claims": group,
            **{verdict.capitalize(): str(counts[group, verdict]) for verdict in OUTCOMES},
        }
        for group in (*dict.fromkeys(map(group_of, claims)), "All")
    ]
    judged = [claim for claim in claims if outcome(claim) == "reproduced"]
    perfect = sum(c["published"].split()[0] == c["reproduced"].split()[0] == "1" for c in judged)
    caption = (
        "Under the null of the authors' code. The claims are not equally hard: "
        f"{perfect} of the {len(judged)} that are reproduced are 1 against 1. {RULE}"
    )
    return PrintedTable("Every claim, counted", caption, list(rows[0]), rows)


def conclusions_table(rows: Rows) -> PrintedTable:
    cells = [{name: row.get(key, "") for key, name in HEADINGS.items()} for row in rows]
    caption = f"{conclusions.NULLS} {conclusions.RULE}"
    return PrintedTable("What reproduces", caption, list(HEADINGS.values()), cells)
