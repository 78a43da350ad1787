"""A heatmap of each cluster's strongest markers."""

from vbvarsel.plotting.heatmap import plot_heatmap
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section

HEATMAP_ROWS = 40  # or two for each cluster, if that is more


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    data = findings.study.data[_heatmap_variables(findings)]
    figure = plot_heatmap(data, findings.estimator.labels_ + 1, findings.study.labels)
    return Section("Heatmap", "Heatmap of the top variables", {"heatmap": figure})


def _heatmap_variables(findings: Findings) -> list[str]:
    """The best markers of each cluster in turn, each next to the others of its cluster."""
    count = max(HEATMAP_ROWS, min(2 * len(findings.clusters), 60))
    turns = findings.markers.groupby("cluster").cumcount().sort_values(kind="stable")
    markers = findings.markers.loc[turns.index].drop_duplicates("variable").head(count)
    markers = markers.sort_values(["cluster", "direction"], ascending=[True, False], kind="stable")
    ranked = findings.variables.query("selected").sort_values("rank").index
    return list(dict.fromkeys([*markers["variable"], *ranked]))[:count]
