"""The samples on their principal components."""

import numpy as np

from vbvarsel.plotting.pca import MAX_VARIABLES, evenly_spaced, plot_pca
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, style

NEARLY_ALL = 0.9


def build(findings: Findings) -> Section:
    data, fit = findings.data, findings.estimator
    if not findings.algorithm.has_structure:
        figure = plot_pca(data, np.ones_like(fit.labels_))
        return Section("PCA", "Principal components", {}, figures={"pca": figure})
    # With nearly every variable selected, the same two components would repeat the picture.
    further = fit.selected_.mean() > NEARLY_ALL and min(len(data), fit.selected_.sum()) > 4
    clusters, selected = fit.labels_ + 1, evenly_spaced(data, fit.selected_)
    figures = {
        "pca": plot_pca(data, clusters, **style(findings)),
        "pca_selected": plot_pca(selected, clusters, 2 if further else 0, **style(findings)),
    }
    values = {"limit": MAX_VARIABLES, "further": further}
    return Section("PCA", "Principal components", values, figures=figures)
