"""The tables that a study writes. docs/outputs.md describes them."""

from collections.abc import Callable

import pandas as pd

from vbvarsel.study.findings import Findings


def _curve(findings: Findings) -> pd.DataFrame | None:
    if findings.signature is None:
        return None
    curve = findings.signature.curve
    return pd.DataFrame({"agreement": curve}, pd.RangeIndex(1, len(curve) + 1, name="length"))


def _by_cluster(table: pd.DataFrame | None) -> pd.DataFrame | None:
    return None if table is None else table.set_index("cluster")


# A table that is None does not apply, and is not written.
TABLES: dict[str, Callable[[Findings], pd.DataFrame | None]] = {
    "clusters.tsv": lambda f: f.samples,
    "variables.tsv": lambda f: f.variables,
    "markers.tsv": lambda f: _by_cluster(f.markers),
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
    "signature.tsv": lambda f: found.table if (found := f.signature) else None,
    "signature_curve.tsv": _curve,
    "survival.tsv": lambda f: found.table if (found := f.follow_up.survival) else None,
    "survival_curves.tsv": lambda f: found.curves if (found := f.follow_up.survival) else None,
    "enrichment.tsv": lambda f: _by_cluster(f.follow_up.enrichment),
    "associations.tsv": lambda f: f.follow_up.associations,
    "next_clusters.tsv": lambda f: found.samples if (found := f.follow_up.next_cohort) else None,
    "replication.tsv": lambda f: found.replication if (found := f.follow_up.next_cohort) else None,
}


def tables_of(findings: Findings) -> dict[str, pd.DataFrame]:
    return {name: table for name, get in TABLES.items() if (table := get(findings)) is not None}
