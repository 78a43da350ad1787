"""The evidence lower bound, against the number of clusters or else the iteration."""

from vbvarsel.plotting.bound import plot_bound
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section


def build(findings: Findings) -> Section:
    fit, path = findings.estimator, findings.algorithm.path
    if not path:
        trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
        figure = plot_bound(trace, len(trace), "Iteration", "Evidence lower bound")
        return Section(
            "The bound", "Convergence of the bound", {"bound": figure, "bound_peak": None}
        )
    gains = {k: candidate.elbo - path[min(path)].elbo for k, candidate in path.items()}
    labels = "Number of clusters, K", f"Gain in the bound over K = {min(path)}"
    values = {
        "bound": plot_bound(gains, fit.n_clusters_, *labels),
        "bound_peak": max(gains, key=lambda k: gains[k]),
    }
    return Section("The bound", "The bound against the number of clusters", values)
