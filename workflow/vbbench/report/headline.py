"""The verdicts, counted."""

from collections import Counter

from vbbench.claims.verdict import RULE, VERDICTS
from vbbench.results import Rows
from vbbench.tables.render import PrintedTable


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
    counts = Counter((group, c["verdict"]) for c in claims for group in (group_of(c), "All"))
    rows = [
        {
            "Claims": group,
            **{verdict.capitalize(): str(counts[group, verdict]) for verdict in VERDICTS},
        }
        for group in (*dict.fromkeys(map(group_of, claims)), "All")
    ]
    return PrintedTable("What reproduces", RULE, list(rows[0]), rows)
