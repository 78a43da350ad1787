"""The samples whose cluster is in doubt."""

from typing import Any

import numpy as np

from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import Section, records

SURE_PROBABILITY, SURE_STABILITY = 0.9, 0.5


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    values = {
        "uncertain": _uncertain_samples(findings),
        "atypical": findings.samples.query("atypical").index.tolist()
        if "atypical" in findings.samples
        else [],
        "limits": {"probability": SURE_PROBABILITY, "stability": SURE_STABILITY},
    }
    return Section("Uncertain samples", "Uncertain samples", values)


def _uncertain_samples(findings: Findings) -> list[dict[str, Any]]:
    samples = findings.samples.copy()
    log_r = findings.model.log_proba(findings.data)
    samples["second"] = np.argsort(-log_r, axis=1, kind="stable")[:, 1] + 1
    doubt = samples["probability"] < SURE_PROBABILITY
    certainty = samples["probability"]
    if "stability" in samples:
        doubt |= samples["stability"] < SURE_STABILITY
        certainty = certainty * samples["stability"].fillna(1)
    return records(samples.loc[certainty[doubt].sort_values(kind="stable").index])
