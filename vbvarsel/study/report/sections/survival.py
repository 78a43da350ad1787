"""Survival by cluster."""

from vbvarsel.io.errors import counted
from vbvarsel.plotting.survival import plot_survival
from vbvarsel.study.findings import SIGNIFICANT, Findings
from vbvarsel.study.outcome import FEW_EVENTS
from vbvarsel.study.report.section import Section, records
from vbvarsel.study.wording import p_equals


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
    answer = "the clusters differ" if values["differs"] else "no difference is shown"
    events = counted(survival.table["events"].sum(), "event")
    brief = f"{answer} ({p_equals(survival.p_value)}, {events}; not adjusted for age or stage)."
    return Section("Survival", "Survival", values, brief)
