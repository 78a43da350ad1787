"""The samples on their principal components."""

from typing import Any

import numpy as np

from vbvarsel.plotting.pca import MAX_VARIABLES, evenly_spaced, plot_pca
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section

NEARLY_ALL = 0.9


def build(findings: Findings) -> Section:
    data, fit = findings.data, findings.estimator
    clusters = fit.labels_ + 1 if findings.algorithm.has_structure else np.ones_like(fit.labels_)
    figures: dict[str, Any] = {"pca_all": plot_pca(data, clusters)}
    figures["limit"] = MAX_VARIABLES
    if findings.algorithm.has_structure:
        # With nearly every variable selected, the same two components would repeat the picture.
        first = (
            2
            if fit.selected_.mean() > NEARLY_ALL and min(len(data), fit.selected_.sum()) > 4
            else 0
        )
        figures["pca_selected"] = plot_pca(evenly_spaced(data, fit.selected_), clusters, first)
        figures["further"] = first > 0
    return Section("PCA", "Principal components", figures)
