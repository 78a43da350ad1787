"""A heatmap of each cluster's strongest markers, for each layer."""

from vbvarsel.analysis.categories import categorical
from vbvarsel.analysis.markers import leading_markers
from vbvarsel.plotting.heatmap import plot_heatmap
from vbvarsel.study.findings import Findings
from vbvarsel.study.layers.joining import prefix
from vbvarsel.study.report.section import Section

HEATMAP_ROWS, MIN_ROWS, MAX_ROWS = 40, 15, 60  # two for each cluster, if that is more


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    ranked = findings.variables.query("selected").sort_values("rank")
    nominal = [name for name in categorical(findings.data) if findings.data[name].nunique() > 2]
    if len(ranked := ranked.drop(nominal, errors="ignore")) == 0:
        return None
    by_layer = {name: ranked[ranked["layer"] == name] for name in findings.algorithm.layers}
    layers = {name: own for name, own in by_layer.items() if len(own)} or {"": ranked}
    count = max(HEATMAP_ROWS // len(layers), MIN_ROWS, min(2 * len(findings.clusters), MAX_ROWS))
    clusters, figures = findings.estimator.labels_ + 1, {}
    for layer, variables in layers.items():
        data = findings.data[leading_markers(findings.markers, variables.index, count)]
        data.columns = data.columns.str.removeprefix(prefix(layer))
        figures[layer] = plot_heatmap(data, clusters, findings.study.labels)
    return Section("Heatmap", "Heatmap of the top variables", {"figures": figures})
