"""Whether there is a gap between neighbouring clusters."""

from vbvarsel.plotting.separation import plot_separation
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section
from vbvarsel.study.wording import which_gaps


def build(findings: Findings) -> Section | None:
    if findings.separation is None:
        return None
    figure = plot_separation(findings.separation)
    pairs = findings.separation[["first", "second"]].drop_duplicates().to_numpy().tolist()
    values = {
        "figure": figure,
        "wide": figure.get_figwidth() > 5,
        "answer": which_gaps(findings),
        "pairs": [(a, b, findings.gaps.loc[a, b]) for a, b in pairs],
    }
    return Section("Gaps", "Is there a gap between the clusters?", values)
