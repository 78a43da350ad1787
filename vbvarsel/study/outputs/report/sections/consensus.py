"""The consensus matrix of the refits."""

from vbvarsel.plotting.stability import MAX_SAMPLES, plot_consensus
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, style


def build(findings: Findings) -> Section | None:
    if findings.stability is None:
        return None
    figure = plot_consensus(findings.stability, findings.estimator.labels_ + 1, **style(findings))
    values = {"max_samples": MAX_SAMPLES}
    return Section(
        "Refits", "Which samples stay together in refits", values, figures={"consensus": figure}
    )
