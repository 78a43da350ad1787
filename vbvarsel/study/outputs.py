"""The tables and the summary of a study. docs/file-formats.md describes them."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from vbvarsel import __version__
from vbvarsel.study.results import Results

SUMMARY_VERSION = 1


def as_tsv(table: pd.DataFrame) -> str:
    """The table with its index, in a form that R, pandas and spreadsheets all read alike."""
    table = table.reset_index(allow_duplicates=True).rename(columns=_guarded)
    for position, dtype in enumerate(table.dtypes):
        column = table.iloc[:, position]
        if dtype.kind == "b":
            table.isetitem(position, column.map({True: "TRUE", False: "FALSE"}).to_numpy())
        elif dtype.kind == "O":
            table.isetitem(position, column.map(_guarded).to_numpy())
    return table.to_csv(sep="\t", index=False, float_format="%.6g", lineterminator="\n")


def _guarded(cell: Any) -> Any:
    """A spreadsheet would run a name such as =1+1. `read_matrix` takes the apostrophe off."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def summarise(results: Results) -> dict[str, Any]:
    study, fit, stability = results.study, results.estimator, results.stability
    options = results.options.changed()
    if "labels" in options:
        options["labels"] = Path(options["labels"]).name
    summary = {
        "format": "vbvarsel-summary",
        "format_version": SUMMARY_VERSION,
        "written_by": __version__,
        "verdict": results.verdict,
        "n_samples": len(study.data),
        "n_variables": study.data.shape[1],
        "n_clusters": fit.n_clusters_,
        "n_selected": int(fit.selected_.sum()),
        "clusters": results.clusters.reset_index().to_dict("records"),
        "ari": results.ari,
        "n_labelled": 0 if study.labels is None else int(study.labels.count()),
        "stability": stability
        and {
            "refits": len(stability.ari),
            "median_ari": results.refit_ari,
            "n_clusters": stability.n_clusters.tolist(),
        },
        "elbo": fit.elbo_,
        "converged": bool(fit.converged_),
        "estimator": type(fit).__name__,
        "parameters": fit.get_params(),
        "options": options,
        "input": {
            "file": Path(study.source).name,
            "format": study.matrix.format,
            "samples_in": study.matrix.samples_in,
            "reason": study.matrix.reason,
            "n_samples": len(study.matrix.data),
            "n_variables": study.matrix.data.shape[1],
            "annotations": list(study.matrix.annotations.columns),
            "variable_annotations": list(study.matrix.variable_annotations.columns),
        },
        "notes": study.journal.notes,
        "warnings": study.journal.warnings,
        "dropped_samples": study.dropped_samples,
        "dropped_variables": study.dropped_variables,
    }
    return {name: _strict_json(value) for name, value in summary.items()}


def _strict_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _strict_json(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def text_files(results: Results, summary: dict[str, Any]) -> dict[str, str]:
    files = {
        "clusters.tsv": as_tsv(results.samples),
        "variables.tsv": as_tsv(results.variables),
        "markers.tsv": as_tsv(results.markers.set_index("cluster")),
        "summary.json": json.dumps(summary, indent=2) + "\n",
    }
    if results.crosstab is not None:
        files["crosstab.tsv"] = as_tsv(results.crosstab)
    return files
