"""Survival by cluster."""

import re
from collections.abc import Sequence
from dataclasses import replace

from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.survival import FEW_EVENTS, Survival
from vbvarsel.io.errors import counted
from vbvarsel.io.vocabulary import words
from vbvarsel.plotting.palette import in_order
from vbvarsel.plotting.survival import plot_survival
from vbvarsel.study.inputs.survival import unit_of
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, records, style
from vbvarsel.study.outputs.wording import what_it_adds

PAIRS_SHOWN = 10
# By a word in the name of the event's column. The first that matches counts.
ENDPOINTS = {
    "dss|css": "Disease-specific survival",
    "pfs": "Progression-free survival",
    "pfi": "Progression-free interval",
    "dfs": "Disease-free survival",
    "dfi": "Disease-free interval",
    "rfs": "Relapse-free survival",
    "d?mfs": "Metastasis-free survival",
    r"efs|(relaps|recur|progress|metasta)\w*": "Event-free probability",
    "os|overall": "Overall survival",
}


def build(findings: Findings) -> Section | None:
    survival, outcome = findings.follow_up.survival, findings.context.outcome
    if survival is None or outcome is None:
        return None
    survival = in_clusters_order(survival, findings.order)
    values = {
        "survival": survival,
        "outcome": outcome,
        "differs": survival.p_value <= SIGNIFICANT,
        "rows": records(survival.table),
        "few_events": FEW_EVENTS,
        "unit": "patient" if findings.has_repeats else "sample",
        "pairs": []
        if survival.pairs is None
        else records(survival.pairs.sort_values("p_value").head(PAIRS_SHOWN)),
    }
    answer = "the clusters differ" if values["differs"] else "no difference is shown"
    events = counted(survival.table["events"].sum(), "event")
    brief = f"{answer} ({p_equals(survival.p_value)}, {events}, unadjusted)."
    if survival.adjusted is not None:
        values["terms"], values["adds"] = records(survival.adjusted.table), what_it_adds(findings)
        brief += f" {values['adds']}"
    labels = axis_labels(str(outcome.time.name), str(outcome.event.name))
    figures = {"survival": plot_survival(survival, *labels, **style(findings))}
    return Section("Survival", "Survival", values, brief, figures)


def in_clusters_order(survival: Survival, order: Sequence[int]) -> Survival:
    return replace(survival, table=survival.table.loc[in_order(survival.table.index, order)])


def axis_labels(time: str, event: str) -> tuple[str, str]:
    """What the columns' names say. A unit that they do not give is never guessed."""
    unit = unit_of(time)
    endpoints = (
        text for key, text in ENDPOINTS.items() if re.search(rf"\b({key})\b", words(event))
    )
    return (
        f"Time ({unit}s)" if unit else f"Time ({time})",
        next(endpoints, "Survival probability"),
    )
