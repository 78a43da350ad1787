"""The other ways in which gaps divide the samples."""

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section
from vbvarsel.study.outputs.report.sections.clusters import describe_clusters
from vbvarsel.study.outputs.wording import other_groupings

GROUPINGS_SHOWN = 4


def build(findings: Findings) -> Section | None:
    if not findings.groupings:
        return None
    others = [other for other in findings.groupings if other.number != findings.options.grouping]
    shown = [
        (other, describe_clusters(other.clusters, other.markers, findings.study.labels))
        for other in others[:GROUPINGS_SHOWN]
    ]
    values = {"shown": shown, "n_more": len(others) - len(shown)}
    return Section(
        "Other groupings", "Other groupings of the samples", values, other_groupings(findings)
    )
