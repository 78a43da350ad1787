"""The clusters against the known labels."""

import pandas as pd

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section

MAX_GROUPS = 40  # a column with more values than this is no grouping


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure or findings.study.labels is None:
        return None
    return Section("Known labels", "Known labels", {"crosstab": as_diagonal(findings.crosstab)})


def as_diagonal(table: pd.DataFrame | None) -> pd.DataFrame | None:
    """With the labels in the order of their main clusters, so that agreement is a diagonal."""
    if table is None or table.shape[1] > MAX_GROUPS:
        return None
    return table[table.idxmax().sort_values(kind="stable").index]
