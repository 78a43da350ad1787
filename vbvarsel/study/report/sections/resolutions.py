"""The partitions into other numbers of clusters."""

import pandas as pd

from vbvarsel.plotting.resolutions import plot_resolutions
from vbvarsel.study.findings import STABLE, Findings
from vbvarsel.study.report.section import Section, records


def build(findings: Findings) -> Section | None:
    found, room = findings.resolutions, findings.options.resolutions
    if found is None or not room or not findings.algorithm.has_structure:
        return None
    chosen, numbers = findings.estimator.n_clusters_, [K for K in found.table.index if K > 1]
    if len(numbers) < 2:
        return None
    # The coarsest, and then the nearest to the one reported.
    coarsest = numbers[: room // 3]
    shown = sorted(sorted(numbers, key=lambda K: (K not in coarsest, abs(K - chosen)))[:room])
    values = {
        "figure": plot_resolutions(found.labels[shown], chosen, findings.study.labels),
        "rows": records(found.table.loc[shown]),
    }
    agreement = found.table.get("stability", pd.Series(dtype=float)).round(2)
    firm = [str(K) for K in shown if chosen != K and agreement.get(K, 0) >= STABLE]
    brief = f"the refits also agree well at K = {', '.join(firm)}." if firm else ""
    if findings.verdict == "continuum":  # whose slices agree at any K
        brief = ""
    return Section("Fewer or more clusters", "Fewer or more clusters", values, brief)
