"""The frequencies of the categories that differ most between the clusters."""

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section

ROWS_SHOWN = 25


def build(findings: Findings) -> Section | None:
    if (table := findings.frequencies) is None:
        return None
    variables = findings.variables.loc[table.index.get_level_values("variable")]
    order = variables["rank"].to_numpy().argsort(kind="stable")
    selected = table.iloc[order[variables["selected"].to_numpy()[order]]]
    if selected.empty:
        return None
    values = {"table": selected.head(ROWS_SHOWN), "n_more": max(len(selected) - ROWS_SHOWN, 0)}
    return Section("Categories", "Categories by cluster", values)
