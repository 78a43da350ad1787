"""The samples on their principal components."""

import numpy as np

from vbvarsel.plotting.pca import MAX_VARIABLES, plot_pca
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, style


def build(findings: Findings) -> Section:
    fit = findings.estimator
    clusters = fit.labels_ + 1 if findings.algorithm.has_structure else np.ones_like(fit.labels_)
    figure = plot_pca(findings.data, clusters, **style(findings))
    return Section("PCA", "Principal components", {"limit": MAX_VARIABLES}, figures={"pca": figure})
