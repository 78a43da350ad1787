"""The tables that a study writes. docs/outputs.md describes them."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from vbvarsel.io import InputError
from vbvarsel.study.fit.model import with_names
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.ownership import written_files
from vbvarsel.tsv import unguarded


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
