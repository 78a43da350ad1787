"""Overall survival by cluster in TCGA, as a table and as figures. No fit sees the outcome."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from vbbench.claims.published import Cell
from vbbench.datasets.cohorts import PATIENT
from vbbench.datasets.readers import reading
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.figures.drawing import Drawing
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable
from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis import compare_survival
from vbvarsel.plotting.survival import plot_survival

DAYS_A_YEAR = 365.25
PERMUTATIONS = 999
CREDIT = "Overall survival is from TCGA's Clinical Data Resource (Liu et al. 2018)."
COLUMNS = ["Data", "Group", "Most common label", "Patients", "Deaths", "Hazard ratio", "p"]
CAPTION = (
    f"{CREDIT} The clusters are those of the AutoVBVarSel fit with the highest ELBO, which saw no "
    "outcome. Each patient counts once. Hazard ratios are from a Cox model, relative to the "
    "largest cluster, with 95% intervals and Wald p-values. They are not adjusted for age, stage "
    "or the number of clusters. Clusters that match the known labels will differ in survival if "
    "the labels do. The last test therefore compares clusters among patients with the same label, "
    f"using {PERMUTATIONS} permutations."
)
YEARS = 10  # few patients were followed for longer


class Study(NamedTuple):
    cell: Cell
    title: str
    labels: str


STUDIES = {
    "survival_breast": Study(
        Cell("genes645", "genes645", "auto", "default"), "Breast, 645 genes", "PAM50 subtype"
    ),
    "survival_tcpa": Study(Cell("tcpa", "tcpa", "auto", "default"), "TCPA", "cancer type"),
}


@cache
def outcomes(sources: Sources) -> pd.DataFrame:
    with reading(sources, "tcga-cdr") as path:
        table = pd.read_excel(path, index_col="bcr_patient_barcode")
        return pd.DataFrame({"years": table["OS.time"] / DAYS_A_YEAR, "died": table["OS"]})


def with_outcomes(samples: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """One row per patient with an outcome: the primary tumour, whose barcode sorts first."""
    patients = samples.sort_index().rename(index=lambda barcode: barcode[:PATIENT])
    return patients[~patients.index.duplicated()].join(known.dropna(), how="inner")


def patients(results: RunResults, cell: Cell) -> pd.DataFrame:
    """Each patient's `label`, `years`, `died`, and `cluster` in the fit with the highest ELBO."""
    fit = max(results.fits(cell), key=lambda fit: fit.diagnostics["elbo"])
    barcodes = results.store(cell.experiment).samples(cell.dataset, fit.replicate)
    samples = pd.DataFrame({"cluster": fit.labels + 1, "label": fit.truth.labels}, index=barcodes)
    try:
        return with_outcomes(samples, outcomes(results.sources))
    except Unavailable as reason:
        raise NotRun(str(reason)) from None


def p_within_labels(table: pd.DataFrame) -> float:
    """Whether the clusters differ among patients with the same label.

    The log-rank scores of each label's patients are shuffled among them. The chi-square of a
    stratified test would not hold, since many clusters have only a few patients of a label.
    """
    cluster, scores = pd.factorize(table["cluster"])[0], np.empty(len(table))
    strata = list(table.groupby("label").indices.values())
    for rows in strata:
        years, died = table[["years", "died"]].to_numpy(float)[rows].T
        no_later = years[:, None] >= years
        scores[rows] = died - no_later @ (died / no_later.sum(axis=0))

    def spread(values: Floats) -> float:
        return float(np.sum(np.bincount(cluster, values) ** 2 / np.bincount(cluster)))

    rng, shuffled, as_large = np.random.default_rng(0), scores.copy(), 0
    for _ in range(PERMUTATIONS):
        for rows in strata:
            shuffled[rows] = rng.permutation(scores[rows])
        as_large += spread(shuffled) >= spread(scores) - 1e-9
    return (1 + as_large) / (1 + PERMUTATIONS)


def survival_table(name: str, results: RunResults) -> PrintedTable:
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
        (f"Log-rank test by {labels}", by_label.p_value),
        (f"Test of the clusters within each {labels}", p_within_labels(table)),
    ):
        yield {"Group": test, **everyone, "p": printed(p)}


def printed(p: float) -> str:
    return "" if np.isnan(p) else "under 0.001" if p < 0.001 else f"{p:.2g}"


def survival_figure(name: str, results: RunResults) -> Drawing:
    study = STUDIES[name]
    table = patients(results, study.cell)
    years, died = table["years"].clip(upper=YEARS), table["died"] * (table["years"] <= YEARS)
    try:
        survival = compare_survival(table["cluster"], years, died)
    except ValueError as reason:  # such as one cluster, or no death
        raise NotRun(str(reason)) from None
    figure = plot_survival(survival, "Years since diagnosis")
    figure.axes[0].set(ylabel="Alive", title=study.title)
    caption = (
        f"{CREDIT} The clusters are those of the AutoVBVarSel fit with the highest ELBO, which saw "
        f"no outcome. The first {YEARS} years are shown and tested. The survival table has the "
        f"tests on the whole follow-up, and each cluster's most common {study.labels}."
    )
    return Drawing(figure, f"Survival by cluster: {study.title}", caption)
