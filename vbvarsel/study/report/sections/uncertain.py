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
        "limits": {"probability": SURE_PROBABILITY, "stability": SURE_STABILITY},
    }
    return Section("Uncertain samples", "Uncertain samples", values)


def _uncertain_samples(findings: Findings) -> list[dict[str, Any]]:
    samples, r = findings.samples.copy(), findings.estimator.responsibilities_
    if r.shape[1] < 2:
        return []
    samples["second"] = np.argsort(-r, axis=1, kind="stable")[:, 1] + 1
    samples["second_probability"] = np.sort(r, axis=1)[:, -2]
    doubt = samples["probability"] < SURE_PROBABILITY
    certainty = samples["probability"]
    if "stability" in samples:
        doubt |= samples["stability"] < SURE_STABILITY
        certainty = certainty * samples["stability"].fillna(1)
    return records(samples.loc[certainty[doubt].sort_values(kind="stable").index])
