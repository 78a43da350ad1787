"""How the bound of the paper's algorithm converged."""

from vbvarsel.auto import AutoVBVarSel
from vbvarsel.plotting.curves import plot_bound
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section


def build(findings: Findings) -> Section | None:
    if isinstance(fit := findings.estimator, AutoVBVarSel):
        return None
    trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
    figure = plot_bound(trace, len(trace), "Iteration", "Evidence lower bound")
    return Section("The bound", "Convergence of the bound", {}, figures={"bound": figure})
