"""Survival by the clusters of AutoVBVarSel, beside that by the known labels."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vbbench.results import NotRun, RunResults
from vbbench.survival import CREDIT, PERMUTATIONS, STUDIES, p_within_labels, patients
from vbbench.tables.render import PrintedTable
from vbvarsel.analysis import compare_survival

COLUMNS = ["Data", "Group", "Most common label", "Patients", "Deaths", "Hazard ratio", "p"]
CAPTION = (
    f"{CREDIT} The clusters are those of the AutoVBVarSel fit with the highest ELBO, which saw no "
    "outcome. Each patient counts once. Hazard ratios are Cox's, against the largest cluster, with "
    "95% intervals and Wald's p, and are not adjusted for age, stage or the number of clusters. "
    "Clusters that follow the known labels inherit their differences in survival, so the last "
    f"test asks whether they add anything; it uses {PERMUTATIONS} permutations within labels."
)


def make(name: str, results: RunResults) -> PrintedTable:
    rows = []
    for study in STUDIES.values():
        try:
            found = list(rows_of(patients(results, study.cell), study.labels))
        except (NotRun, ValueError) as reason:  # such as one cluster, or no death
            found = [{"Group": f"not run: {reason}"}]
        rows += [{"Data": study.title} | row for row in found]
    return PrintedTable("Beyond the paper: survival by cluster", CAPTION, COLUMNS, rows)


def rows_of(table: pd.DataFrame, labels: str) -> Iterator[dict[str, str]]:
    by_cluster, by_label = (
        compare_survival(table[key], table["years"], table["died"]) for key in ("cluster", "label")
    )
    for cluster, row in by_cluster.table.iterrows():
        shares = table["label"][table["cluster"] == cluster].value_counts(normalize=True)
        ratio = f"{row.hazard_ratio:.2f} [{row.lower:.2f}, {row.upper:.2f}]"
        if np.isnan(row.p_value):
            ratio = "reference" if cluster == by_cluster.reference else "not estimable"
        yield {
            "Group": f"Cluster {cluster}",
            "Most common label": f"{shares.index[0]}, {shares.iloc[0]:.0%}",
            "Patients": f"{row['size']:,.0f}",
            "Deaths": f"{row.events:,.0f}",
            "Hazard ratio": ratio,
            "p": printed(row.p_value),
        }
    everyone = {"Patients": f"{len(table):,}", "Deaths": f"{table['died'].sum():,.0f}"}
    for test, p in (
        ("Log-rank test of the clusters", by_cluster.p_value),
        (f"The same of the {labels}", by_label.p_value),
        (f"The clusters, within each {labels}", p_within_labels(table)),
    ):
        yield {"Group": test, **everyone, "p": printed(p)}


def printed(p: float) -> str:
    return "" if np.isnan(p) else "under 0.001" if p < 0.001 else f"{p:.2g}"
