"""The paper's conclusions, and the verdicts on its claims, counted."""

from collections import Counter

from vbbench.claims import conclusions
from vbbench.claims.verdict import RULES, outcome
from vbbench.results import Rows
from vbbench.tables.render import PrintedTable

OUTCOMES = (
    *("reproduced", "better", "weaker", "not reproduced"),
    *("inconclusive", "not comparable", "not run"),
)
HEADINGS = {
    "conclusion": "The paper concludes",
    "verdict": "With the code's null model",
    "verdict_as_printed": "With the printed null model",
    "evidence": "What we found",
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
        "These are the verdicts with the null model of the authors' code. The claims are not "
        f"equally hard to meet: in {perfect} of the {len(judged)} that are reproduced, both the "
        "published value and ours are a perfect score of 1."
    )
    return PrintedTable("Every claim, counted", caption, list(rows[0]), rows)


def conclusions_table(rows: Rows) -> PrintedTable:
    cells = [{name: row.get(key, "") for key, name in HEADINGS.items()} for row in rows]
    return PrintedTable("What reproduces", conclusions.NULLS, list(HEADINGS.values()), cells)


def rules_table() -> PrintedTable:
    rules = RULES | {"From claims to a conclusion": conclusions.RULE}
    rows = [{"Topic": topic, "Rule": rule} for topic, rule in rules.items()]
    caption = "Each rule is applied twice, once with each null model."
    return PrintedTable("How the verdicts are reached", caption, ["Topic", "Rule"], rows)
