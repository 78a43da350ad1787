"""summary.json. docs/outputs.md describes it."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from vbvarsel import __version__
from vbvarsel.io import InputError
from vbvarsel.study.fit.model import with_names
from vbvarsel.study.outputs.findings import Findings

SUMMARY_VERSION = 1


def summarise(findings: Findings) -> dict[str, Any]:
    study, fit, stability = findings.study, findings.estimator, findings.stability
    files = {
        name: [Path(p).name for p in given] if isinstance(given, tuple) else Path(given).name
        for name, given in findings.options.files().items()
    }
    options = findings.options.changed() | files
    summary = {
        "format": "vbvarsel-summary",
        "format_version": SUMMARY_VERSION,
        "written_by": __version__,
        "verdict": findings.verdict,
        "structure": findings.structure,
        "distinct_groups": findings.distinct_groups if findings.structure != "none" else [],
        "follows": findings.follows,
        "reproducibility": findings.reproducibility,
        "suggested_n_clusters": findings.suggested_n_clusters,
        "groupings": [
            {
                "number": other.number,
                "sizes": other.clusters.value_counts().sort_index().tolist(),
                "p_value": other.p_value,
                "follows": list(other.follows),
            }
            for other in findings.groupings
        ],
        "p_value": findings.cloud_test.p_value,
        "null": findings.cloud_test.null,
        "units": findings.algorithm.units,
        "n_samples": len(study.data),
        "n_patients": findings.n_patients,
        "n_variables": study.data.shape[1],
        "n_clusters": fit.n_clusters_,
        "n_selected": int(fit.selected_.sum()),
        "n_assigning": findings.n_assigning,
        "clusters": with_names(findings.clusters, findings.names).reset_index().to_dict("records"),
        "ari": findings.ari,
        "n_labelled": 0 if study.labels is None else int(study.labels.count()),
        "stability": stability
        and {
            "refits": len(stability.ari),
            "median_ari": findings.refit_ari,
            "n_clusters": stability.n_clusters.tolist(),
        },
        **_further(findings),
        "elbo": fit.elbo_,
        "converged": bool(fit.converged_),
        "estimator": type(fit).__name__,
        "parameters": fit.get_params(),
        "options": options,
        "input": {
            "file": Path(study.source).name,
            "files": [Path(source).name for source in study.sources],
            "format": study.matrix.format,
            "samples_in": study.matrix.samples_in,
            "reason": study.matrix.reason,
            "n_samples": len(study.data) + len(study.dropped_samples) + len(study.excluded),
            "n_variables": study.matrix.data.shape[1],
            "annotations": list(study.matrix.annotations.columns),
            "variable_annotations": list(study.matrix.variable_annotations.columns),
        },
        "notes": study.journal.notes,
        "warnings": study.journal.warnings,
        "dropped_samples": study.dropped_samples,
        "excluded_samples": study.excluded,
        "dropped_variables": study.dropped_variables,
    }
    return {name: strict_json(value) for name, value in summary.items()}


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    try:
        summary = dict(json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the summary cannot be read ({error}).") from None
    if (version := summary.get("format_version")) != SUMMARY_VERSION:
        raise InputError(
            f"{path}: the summary has format version {version!r}, and this vbvarsel reads up to "
            f"version {SUMMARY_VERSION}. Install a newer vbvarsel."
        )
    return summary


def _further(findings: Findings) -> dict[str, Any]:
    signature, found = findings.signature, findings.follow_up
    survival, next_cohort = found.survival, found.next_cohort
    return {
        "covariates": findings.model.covariates,
        "layers": None if findings.layers is None else findings.layers.to_dict("index"),
        "signature": signature
        and {"variables": signature.variables, "agreement": signature.agreement},
        "survival": survival
        and {
            "p_value": survival.p_value,
            "statistic": survival.statistic,
            "degrees_of_freedom": survival.degrees_of_freedom,
            "n_samples": int(survival.table["size"].sum()),
            "n_events": int(survival.table["events"].sum()),
            "reference": survival.reference,
            "permuted": survival.permuted,
            "adjusted": survival.adjusted
            and {"covariates": findings.adjusted_for}
            | {name: value for name, value in vars(survival.adjusted).items() if name != "table"},
        },
        "next_cohort": next_cohort
        and {
            "n_samples": len(next_cohort.samples),
            "n_atypical": int(np.sum(next_cohort.samples.get("atypical", 0))),
            **{
                name: None
                if next_cohort.replication is None
                else float(next_cohort.replication[name]["all"])
                for name in ("p_value", "pattern_p_value", "gap_p_value", "correlation")
            },
        },
    }


def strict_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: strict_json(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
