"""What chose the number of clusters or, where none were compared, how the bound converged."""

from vbvarsel.plotting.bound import plot_bound, plot_evidence
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section


def build(findings: Findings) -> Section | None:
    fit, criterion = findings.estimator, findings.algorithm.criterion
    if criterion is None:
        trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
        figure = plot_bound(trace, len(trace), "Iteration", "Evidence lower bound")
        return Section("The bound", "Convergence of the bound", {"figure": figure, "peak": None})
    if findings.resolutions is None:
        return None
    values = {
        "figure": plot_evidence(fit, criterion.name),
        "criterion": criterion,
        "peak": findings.resolutions.table["evidence"].idxmax(),
    }
    return Section("Choice of K", "How the number of clusters was chosen", values)
