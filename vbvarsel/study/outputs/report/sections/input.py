"""What was read, and what was dropped."""

from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section


def build(findings: Findings) -> Section:
    return Section("What was read", "What was read", {})
