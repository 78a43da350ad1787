"""The variables with the most evidence."""

from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import ROWS_SHOWN, Section, records


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    best = findings.variables.query("selected").nsmallest(ROWS_SHOWN, "rank")
    return Section("Variables", "Variables that matter most", {"variables": records(best)})
