"""Each layer's part in the clusters."""

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, records


def build(findings: Findings) -> Section | None:
    if findings.layers is None:
        return None
    return Section("Layers", "What each layer contributes", {"rows": records(findings.layers)})
