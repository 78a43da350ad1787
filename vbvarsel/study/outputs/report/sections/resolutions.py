"""What chose the number of clusters, and the partitions into other numbers."""

from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.analysis.markers import category_frequencies, find_markers
from vbvarsel.analysis.moments import categorical
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.plotting.stability import plot_consensus_by_k, plot_resolutions
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.distributions import distributions
from vbvarsel.study.outputs.report.section import Section, records, style
from vbvarsel.study.outputs.report.sections.clusters import describe_clusters

MAX_WITH_MARKERS = 6  # clusters


def build(findings: Findings) -> Section | None:
    found, fit = findings.resolutions, findings.estimator
    if found is None or not isinstance(fit, AutoVBVarSel):
        return None
    chosen, room, figures = fit.n_clusters_, findings.options.resolutions, {}
    numbers = [K for K in found.table.index if K > 1 and findings.algorithm.has_structure]
    # The coarsest and the one suggested, and then the nearest to the one reported.
    first = [*numbers[: room // 3], chosen, findings.suggested_n_clusters]
    shown = sorted(sorted(numbers, key=lambda K: (K not in first, abs(K - chosen)))[:room])
    if len(shown) > 1:
        labels, known = found.labels[shown], findings.study.labels
        figures["resolutions"] = plot_resolutions(labels, chosen, known, **style(findings))
    if findings.stability is not None and found.table["pac"][shown].notna().sum() > 1:
        figures["consensus_by_k"] = plot_consensus_by_k(findings.stability, found, shown)
    others, plots = {}, {}
    for K in (K for K in numbers if chosen != K and K <= MAX_WITH_MARKERS):
        markers = find_markers(findings.data.loc[:, fit.path_[K].selected], found.labels[K])
        others[K] = describe_clusters(found.labels[K], markers, findings.study.labels)
        plots[K] = _markers_by_cluster(findings.data, found.labels[K], others[K])
    values = {"rows": records(found.table.loc[shown]), "others": others, "plots": plots}
    return Section("Other K", "Fewer or more clusters", values, figures=figures)


def _markers_by_cluster(
    data: pd.DataFrame, clusters: "pd.Series[int]", rows: list[dict[str, Any]]
) -> dict[str, Any]:
    """For page.js, which plots a marker by the clusters that it is listed under."""
    names = list(dict.fromkeys(marker["variable"] for row in rows for marker in row["markers"]))
    listed = data[names]
    shares = category_frequencies(listed, clusters) if categorical(listed) else None
    order, labels = np.arange(len(names)), np.asarray(clusters, dtype=np.intp)
    return {"names": names, **distributions(listed, labels, order, shares)}
