"""Whether there is a gap between neighbouring clusters."""

from vbvarsel.plotting.separation import plot_separation
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section


def build(findings: Findings) -> Section | None:
    if findings.separation is None:
        return None
    figure = plot_separation(findings.separation)
    values = {"figure": figure, "wide": figure.get_figwidth() > 5}
    return Section("Gaps", "Is there a gap between the clusters?", values)
