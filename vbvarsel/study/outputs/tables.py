"""The tables that a study writes, and summary.json. docs/outputs.md describes them."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel._helpers.text import unguarded
from vbvarsel.io import InputError
from vbvarsel.study.fit.model import with_names
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.folder import written_files

ALWAYS = ("clusters.tsv", "variables.tsv", "markers.tsv")
NAMED = {
    "clusters.tsv",
    "markers.tsv",
    "survival.tsv",
    "survival_curves.tsv",
    "enrichment.tsv",
    "pathways.tsv",
    "mutations.tsv",
    "next_clusters.tsv",
    "replication.tsv",
}
TEXT = (
    "sample",
    "variable",
    "label",
    "category",
    "layer",
    "annotation",
    "covariate",
    "gene_set",
    "gene",
    "variable_name",
)

SUMMARY_VERSION = 1


def _curve(findings: Findings) -> pd.DataFrame | None:
    if findings.signature is None:
        return None
    curve = findings.signature.curve
    return pd.DataFrame({"agreement": curve}, pd.RangeIndex(1, len(curve) + 1, name="length"))


def _groupings(findings: Findings) -> pd.DataFrame | None:
    columns = {f"grouping{other.number}": other.clusters for other in findings.groupings}
    return pd.DataFrame(columns).rename_axis("sample") if columns else None


def _by_cluster(table: pd.DataFrame | None) -> pd.DataFrame | None:
    return None if table is None else table.set_index("cluster")


# A table that is None does not apply, and is not written.
TABLES: dict[str, Callable[[Findings], pd.DataFrame | None]] = {
    "clusters.tsv": lambda f: f.samples,
    "variables.tsv": lambda f: f.variables,
    "markers.tsv": lambda f: _by_cluster(f.markers),
    "sample_checks.tsv": lambda f: f.checks,
    "crosstab.tsv": lambda f: f.crosstab,
    "covariates.tsv": lambda f: f.adjustment,
    "layers.tsv": lambda f: f.layers,
    "frequencies.tsv": lambda f: f.frequencies,
    "gaps.tsv": lambda f: f.gaps if f.algorithm.has_structure else None,
    "separation.tsv": lambda f: f.separation,
    "resolutions.tsv": lambda f: found.table if (found := f.resolutions) else None,
    "clusters_by_k.tsv": lambda f: (
        found.labels.add_prefix("k") if (found := f.resolutions) else None
    ),
    "similarity.tsv": lambda f: f.similarity,
    "groupings.tsv": _groupings,
    "signature.tsv": lambda f: found.table if (found := f.signature) else None,
    "signature_curve.tsv": _curve,
    "survival.tsv": lambda f: found.table if (found := f.follow_up.survival) else None,
    "survival_curves.tsv": lambda f: found.curves if (found := f.follow_up.survival) else None,
    "survival_adjusted.tsv": lambda f: (
        found.adjusted.table if (found := f.follow_up.survival) and found.adjusted else None
    ),
    "enrichment.tsv": lambda f: _by_cluster(f.follow_up.enrichment),
    "survival_pairs.tsv": lambda f: found.pairs if (found := f.follow_up.survival) else None,
    "effects.tsv": lambda f: f.effects,
    "pathways.tsv": lambda f: _by_cluster(f.follow_up.pathways),
    "mutations.tsv": lambda f: _by_cluster(f.follow_up.mutations),
    "associations.tsv": lambda f: f.follow_up.associations,
    "next_clusters.tsv": lambda f: found.samples if (found := f.follow_up.next_cohort) else None,
    "replication.tsv": lambda f: found.replication if (found := f.follow_up.next_cohort) else None,
}


def tables_of(findings: Findings) -> dict[str, pd.DataFrame]:
    tables = {name: table for name, get in TABLES.items() if (table := get(findings)) is not None}
    tables = {name: _with_variable_names(table, findings) for name, table in tables.items()}
    return tables | {
        name: with_names(tables[name], findings.names) for name in NAMED & tables.keys()
    }


def _with_variable_names(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    if not findings.variable_names or "variable" not in (*table.index.names, *table.columns):
        return table
    ids = table["variable"] if "variable" in table else table.index.get_level_values("variable")
    return table.assign(variable_name=[findings.variable_names.get(one, "") for one in ids])


def read_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """The tables as they were written, with ids and names as text."""
    tables, written = {}, written_files(folder)
    for name in TABLES:
        if name in ALWAYS or (name in written and (folder / name).exists()):
            try:
                table = pd.read_csv(
                    folder / name,
                    sep="\t",
                    dtype=dict.fromkeys(TEXT, str),
                    na_values=[""],
                    keep_default_na=False,
                )
            except (OSError, ValueError) as error:
                raise InputError(f"{folder / name}: the table cannot be read ({error}).") from None
            table = table.map(lambda cell: unguarded(cell) if isinstance(cell, str) else cell)
            table = table.rename(columns=unguarded)
            tables[name] = table.set_index(
                list(table.columns[: 2 if name in ("frequencies.tsv", "survival_pairs.tsv") else 1])
            )
    return tables


def summarise(findings: Findings) -> dict[str, Any]:
    prepared, fit, stability = findings.prepared, findings.estimator, findings.stability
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
        "p_value": findings.null_test.p_value,
        "null": findings.null_test.null,
        "units": findings.algorithm.units,
        "n_samples": len(prepared.data),
        "n_patients": findings.n_patients,
        "n_variables": prepared.data.shape[1],
        "n_clusters": fit.n_clusters_,
        "n_selected": int(fit.selected_.sum()),
        "n_assigning": findings.n_assigning,
        "clusters": with_names(findings.clusters, findings.names).reset_index().to_dict("records"),
        "ari": findings.ari,
        "n_labelled": 0 if prepared.labels is None else int(prepared.labels.count()),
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
        "options": findings.options.without_folders(),
        "input": {
            "file": Path(prepared.source).name,
            "files": [Path(source).name for source in prepared.sources],
            "format": prepared.matrix.format,
            "samples_in": prepared.matrix.samples_in,
            "reason": prepared.matrix.reason,
            "n_samples": len(prepared.data)
            + len(prepared.dropped_samples)
            + len(prepared.excluded),
            "n_variables": prepared.matrix.data.shape[1],
            "annotations": list(prepared.matrix.annotations.columns),
            "variable_annotations": list(prepared.matrix.variable_annotations.columns),
        },
        "notes": findings.journal.notes,
        "warnings": findings.journal.warnings,
        "dropped_samples": prepared.dropped_samples,
        "excluded_samples": prepared.excluded,
        "dropped_variables": prepared.dropped_variables,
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
