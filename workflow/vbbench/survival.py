"""Overall survival of the patients behind a TCGA fit. The outcome never enters the fit."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from vbbench.claims.published import Cell
from vbbench.datasets.configured import reading
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats

PATIENT = len("TCGA-A1-A0SH")
DAYS_A_YEAR = 365.25
PERMUTATIONS = 999
CREDIT = "Overall survival is from TCGA's Clinical Data Resource (Liu et al. 2018)."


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
    """Each patient with an outcome once. A primary tumour's barcode sorts before a metastasis'."""
    patients = samples.sort_index().rename(index=lambda barcode: barcode[:PATIENT])
    return patients[~patients.index.duplicated()].join(known.dropna(), how="inner")


def patients(results: RunResults, cell: Cell) -> pd.DataFrame:
    """With their `label`, `years`, `died` and `cluster`, by the fit of highest ELBO."""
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
