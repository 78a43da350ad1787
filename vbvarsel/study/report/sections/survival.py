"""Survival by cluster."""

from vbvarsel.plotting.survival import plot_survival
from vbvarsel.study.findings import SIGNIFICANT, Findings
from vbvarsel.study.outcome import FEW_EVENTS
from vbvarsel.study.report.section import Section, records


def build(findings: Findings) -> Section | None:
    survival, outcome = findings.follow_up.survival, findings.context.outcome
    if survival is None or outcome is None:
        return None
    values = {
        "figure": plot_survival(survival, f"{outcome.time.name}, in the units of the file"),
        "survival": survival,
        "outcome": outcome,
        "differs": survival.p_value <= SIGNIFICANT,
        "rows": records(survival.table),
        "few_events": FEW_EVENTS,
    }
    return Section("Survival", "Survival", values)
