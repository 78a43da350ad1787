"""What chose the number of clusters or, where none were compared, how the bound converged."""

from vbvarsel.auto import AutoVBVarSel
from vbvarsel.plotting.bound import plot_bound, plot_evidence
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section


def build(findings: Findings) -> Section | None:
    fit = findings.estimator
    if not isinstance(fit, AutoVBVarSel):
        trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
        figure = plot_bound(trace, len(trace), "Iteration", "Evidence lower bound")
        return Section("The bound", "Convergence of the bound", {"figure": figure, "auto": False})
    if findings.resolutions is None:
        return None
    evidence = None if fit.correlated_ else plot_evidence(fit, "Gain in the tempered bound")
    title = "How the number of clusters was chosen"
    return Section("Choice of K", title, {"figure": evidence, "auto": True})
