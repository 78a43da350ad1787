"""Each cluster with its size, stability and strongest markers."""

from typing import Any

import pandas as pd

from vbvarsel.analysis.stability import STABLE, UNSTABLE
from vbvarsel.plotting.palette import in_order
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, records

MARKERS_SHOWN = 6


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    rows = describe_clusters(findings.samples["cluster"], findings.markers, findings.study.labels)
    order = in_order(findings.clusters.index, findings.order)
    values = {
        "clusters": sorted(rows, key=lambda row: order.index(row["cluster"])),
        "limits": {"stable": STABLE, "unstable": UNSTABLE},
    }
    return Section("Clusters", "Clusters and their markers", values)


def describe_clusters(
    clusters: "pd.Series[int]", all_markers: pd.DataFrame, known: "pd.Series[Any] | None"
) -> list[dict[str, Any]]:
    rows = records(clusters.groupby(clusters.rename("cluster")).size().to_frame("size"))
    for row in rows:
        markers = all_markers[all_markers["cluster"] == row["cluster"]]
        # The best of each direction in turn: what a cluster has says as much as what it lacks.
        markers = markers.sort_values("effect", key=abs, ascending=False, kind="stable")
        turns = markers.groupby("direction").cumcount().sort_values(kind="stable")
        shown = markers.loc[turns.index[:MARKERS_SHOWN]]
        row["markers"] = records(shown.sort_values("direction", ascending=False, kind="stable"))
        row["label"] = None
        if known is not None and len(labels := known[clusters == row["cluster"]].dropna()):
            shares = labels.value_counts(normalize=True)
            row["label"], row["purity"] = shares.index[0], shares.iloc[0]
    return rows
