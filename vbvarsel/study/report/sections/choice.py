"""What chose the number of clusters or, where none were compared, how the bound converged."""

from vbvarsel.plotting.bound import plot_bound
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
    evidence = findings.resolutions.table["evidence"]
    points = dict(zip(evidence.index, evidence, strict=True))
    values = {
        "figure": plot_bound(points, fit.n_clusters_, "Number of clusters, K", criterion.name),
        "criterion": criterion,
        "peak": evidence.idxmax(),
    }
    return Section("Choice of K", "How the number of clusters was chosen", values)
