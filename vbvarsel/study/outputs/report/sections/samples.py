"""Every sample, the least certain first."""

import numpy as np
import pandas as pd

from vbvarsel.study.outputs.findings import SURE_PROBABILITY, SURE_STABILITY, Findings
from vbvarsel.study.outputs.report.section import Section, column


def build(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    samples = findings.samples.copy()
    log_r = findings.model.log_proba(findings.data)
    best, second = np.argsort(-log_r, axis=1, kind="stable")[:, :2].T + 1
    samples["second"] = np.where(best == samples["cluster"], second, best)
    refits = samples["stability"].fillna(1) if "stability" in samples else 1
    uncertain = findings.uncertain
    samples["note"] = pd.Series("uncertain", samples.index).where(uncertain)
    samples = samples.iloc[np.lexsort((samples["probability"] * refits, ~uncertain))]
    if (atypical := samples.pop("atypical") if "atypical" in samples else None) is not None:
        marked = (samples["note"] + ", atypical").fillna("atypical")
        samples["note"] = samples["note"].mask(atypical.astype(bool), marked)
    described = {
        "cluster": ("Cluster", "cluster", str),
        "probability": ("Probability", "number", "{:.2f}".format),
        "stability": ("Stability", "number", "{:.2f}".format),
        "second": ("Next best", "cluster", str),
        "label": ("Known label", "name", str),
        "note": ("Note", "name", str),
    }
    columns = [
        column(title, kind, samples[name], write)
        for name, (title, kind, write) in described.items()
        if name in samples and samples[name].notna().any()
    ]
    values = {
        "columns": [column("Sample", "name", samples.index), *columns],
        "n_uncertain": int(uncertain.sum()),
        "atypical": [] if atypical is None else atypical.index[atypical].tolist(),
        "limits": {"probability": SURE_PROBABILITY, "stability": SURE_STABILITY},
    }
    return Section("Samples", "Samples, the least certain first", values)
