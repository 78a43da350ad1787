"""The short list of variables that assigns samples as the whole fit does."""

from vbvarsel.plotting.curves import plot_signature
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, records

VARIABLES_SHOWN = 60
GOOD_AGREEMENT, GOOD_RECALL = 0.9, 0.8


def build(findings: Findings) -> Section | None:
    if (signature := findings.signature) is None:
        return None
    recall = zip(signature.clusters.tolist(), signature.recall.tolist(), strict=True)
    values = {
        "signature": signature,
        "rows": records(signature.table.head(VARIABLES_SHOWN)),
        "is_good": signature.agreement >= GOOD_AGREEMENT,
        "missed": [(k, share) for k, share in recall if share < GOOD_RECALL],
    }
    figures = {"signature": plot_signature(signature)}
    return Section("Signature", "A short signature", values, figures=figures)
