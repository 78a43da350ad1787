"""Every variable, the one with the most evidence first."""

from typing import Any

import numpy as np

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.distributions import distributions
from vbvarsel.study.outputs.report.section import Section, column

NUMBERS = {
    "rank": ("Rank", "{:,}"),
    "variance_explained": ("Variance between clusters", "{:.0%}"),
    "inclusion": ("Inclusion probability", "{:.2f}"),
    "log_bayes_factor": ("Log Bayes factor", "{:z,.0f}"),
    "stability": ("Selected in refits", "{:.0%}"),
}
SYMBOL_LENGTH = 20


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    order = np.argsort(findings.variables["rank"].to_numpy())
    table, clusters = findings.variables.iloc[order], findings.samples["cluster"].to_numpy()
    numbers = [
        column(title, "number", table[name], form.format)
        for name, (title, form) in NUMBERS.items()
        if name in table
    ]
    values = {
        "columns": [
            column("Variable", "name", table.index),
            *_symbols(findings, table.index),
            *numbers,
        ],
        "distributions": distributions(findings.data, clusters, order, findings.frequencies),
    }
    return Section("Variables", "Variables, the strongest first", values)


def _symbols(findings: Findings, variables: Any) -> list[dict[str, Any]]:
    """The variables' names, or else the file's first column of other short ones, to search by."""
    if given := findings.variable_names:
        return [column("Name", "name", [given.get(variable, "") for variable in variables])]
    for title, cells in findings.study.matrix.variable_annotations.reindex(variables).items():
        texts = cells.fillna("").astype(str)
        new = texts[[not own.endswith(text) for own, text in zip(variables, texts, strict=True)]]
        names = new[new.str.contains("[A-Za-z]") & (new.str.len() <= SYMBOL_LENGTH)]
        if 4 * names.nunique() > len(texts):
            return [column(str(title), "name", texts.str[: 2 * SYMBOL_LENGTH])]
    return []
