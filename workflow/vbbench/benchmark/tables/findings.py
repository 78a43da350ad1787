"""Batches, signature, rescaling and strangers for each development set, and each TCPA tissue."""

from vbbench.benchmark import summary
from vbbench.benchmark.targets.findings import ADJUSTED, batch_ari, checked
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

BY_SET = (
    "The first three columns are ARIs with the known labels, and the next two with the added "
    "batches. The others are shares of samples: those that the signature assigns as the fit does, "
    "under cross-validation; those of a held-out half that keep their cluster on another "
    "platform's scale; and those of that half that are marked atypical. A blank is a fit with one "
    "cluster, or a measurement that was not run."
)
BY_TISSUE = (
    "Each row is a fit to half of the samples of the other tissues. The other half of them are the "
    "ordinary samples."
)


def make(name: str, results: RunResults) -> PrintedTable:
    return by_tissue(results) if name == "cohorts_strangers" else by_set(results)


def by_set(results: RunResults) -> PrintedTable:
    columns = {
        "Clean": summary.by_dataset(results, "development", "auto", "default"),
        "Shifted": summary.by_dataset(results, "batches", "auto", "default"),
        "Shifted, adjusted": summary.by_dataset(results, "batches", "auto", ADJUSTED),
        "Batch": batch_ari(results, "batches", "default"),
        "Batch, adjusted": batch_ari(results, "batches", ADJUSTED),
        "Signature": checked(results, "signature", "agreement"),
        "Not rescaled": checked(results, "next_cohort", "unscaled"),
        "Rescaled": checked(results, "next_cohort", "rescaled"),
        "Atypical": checked(results, "next_cohort", "ordinary_marked"),
        "Atypical, shuffled": checked(results, "next_cohort", "shuffled_marked"),
    }
    rows = [
        {"Data set": dataset}
        | {
            key: summary.shown(values[dataset])
            for key, values in columns.items()
            if dataset in values
        }
        for dataset in summary.about(results, "development")
    ]
    caption = f"{BY_SET} {summary.warnings(results)}"
    return PrintedTable("Real cohorts: after the fit", caption, ["Data set", *columns], rows)


def by_tissue(results: RunResults) -> PrintedTable:
    columns = ["Tissue left out", "Samples", "Marked atypical", "Ordinary samples marked"]
    cells = (
        (row["tissue"], str(row["n"]), f"{row['marked']:.0%}", f"{row['ordinary_marked']:.1%}")
        for row in sorted(summary.check_rows(results, "strangers"), key=lambda row: -row["marked"])
    )
    rows = [dict(zip(columns, row, strict=True)) for row in cells]
    caption = f"{BY_TISSUE} {summary.warnings(results)}"
    return PrintedTable("TCPA: tissues that the fit has not seen", caption, columns, rows)
