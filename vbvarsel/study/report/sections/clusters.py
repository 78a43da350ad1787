"""Each cluster with its size, stability and strongest markers."""

from typing import Any

from vbvarsel.analysis.association import followed_annotations
from vbvarsel.analysis.markers import MIN_EFFECT
from vbvarsel.study.findings import SIGNIFICANT, STABLE, UNSTABLE, Findings
from vbvarsel.study.report.section import Section, records

MARKERS_SHOWN = 6
ANNOTATIONS_SHOWN = 5


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    values = {
        "clusters": _clusters(findings),
        "annotations": list(_followed(findings).items())[:ANNOTATIONS_SHOWN],
        "limits": {"stable": STABLE, "unstable": UNSTABLE},
        "min_effect": MIN_EFFECT,
    }
    return Section("Clusters", "Clusters and their markers", values)


def _clusters(findings: Findings) -> list[dict[str, Any]]:
    rows = records(findings.clusters)
    for row in rows:
        markers = findings.markers[findings.markers["cluster"] == row["cluster"]]
        # The best of each direction in turn: what a cluster has says as much as what it lacks.
        markers = markers.sort_values("effect", key=abs, ascending=False, kind="stable")
        turns = markers.groupby("direction").cumcount().sort_values(kind="stable")
        shown = markers.loc[turns.index[:MARKERS_SHOWN]]
        row["markers"] = records(shown.sort_values("direction", ascending=False, kind="stable"))
        row["label"] = None
        if (
            findings.crosstab is not None
            and (counts := findings.crosstab.loc[row["cluster"]]).any()
        ):
            row["label"], row["purity"] = counts.idxmax(), counts.max() / counts.sum()
    return rows


def _followed(findings: Findings) -> dict[str, float]:
    tests, labels = findings.follow_up.associations, findings.study.labels
    if tests is None:
        return {}
    related = tests.index[(tests["fdr"] <= SIGNIFICANT) & (2 * tests["n"] >= len(findings.samples))]
    others = related.drop(
        [None if labels is None else labels.name, *findings.model.covariates], errors="ignore"
    )
    return followed_annotations(findings.study.annotations[others], findings.samples["cluster"])
