"""Whether there is a gap between neighbouring clusters."""

from vbvarsel.plotting.distributions import plot_separation
from vbvarsel.plotting.sheet import COLUMN
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, style
from vbvarsel.study.outputs.wording import which_gaps


def build(findings: Findings) -> Section | None:
    if findings.separation is None:
        return None
    figure = plot_separation(findings.separation, gaps=findings.gaps, **style(findings))
    values = {"wide": figure.get_figwidth() > COLUMN, "answer": which_gaps(findings)}
    title = "Is there a gap between the clusters?"
    return Section("Gaps", title, values, figures={"gaps": figure})
