"""Which samples are from one person, and which of them stands for that person's survival."""

import re
from typing import Any

import pandas as pd

from vbvarsel.auto.gaps import SMALLEST_CLUSTER
from vbvarsel.io import InputError, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.samples.tables import BARCODE, PATIENT, SAMPLE, loose
from vbvarsel.io.vocabulary import PATIENT_ID, key
from vbvarsel.study.inputs.annotations import column_of
from vbvarsel.study.journal import Journal

NONE = "none"  # as --patient, unless a column has that name
# Not age_of_patient or inpatient.
NAMES_AN_ID = re.compile(
    r"patient|subject|case|participant|donor|individual|person|.*(id|identifier|code|no|number)"
)


def find_patients(
    annotations: pd.DataFrame, wanted: str | None, journal: Journal
) -> "pd.Series[str] | None":
    """By the column that was named, else by TCGA's barcodes, else by a column of patient ids."""
    samples = annotations.index.to_series().astype("string")
    if wanted == NONE and find_column(annotations.columns, NONE) is None:
        return None
    if wanted is not None:
        patients = column_of(annotations, wanted, "--patient")
        _refuse_unusable(patients)
    elif all(BARCODE.fullmatch(_barcode(name)) for name in samples):
        patients = samples.map(lambda name: _barcode(name)[:PATIENT]).rename(None)
    elif (column := _patient_column(annotations, journal)) is not None:
        patients = column.fillna(samples + " (no patient given)")
    else:
        return None
    repeated = patients[patients.duplicated(keep=False)]
    source = "TCGA's barcodes" if patients.name is None else quoted(patients.name)
    if len(repeated):
        journal.note(
            f"By {source}, the {len(patients):,} samples are from {patients.nunique():,} patients. "
            "Tests, refits and survival count patients"
            + ("." if wanted else f" (--patient {NONE} undoes this).")
        )
    elif wanted:
        journal.note(f"By {source}, every sample is from another patient.")
    return patients.astype("string")


def _barcode(sample: str) -> str:
    return loose(re.sub(r" \(\d+\)$", "", sample))  # the reader numbers an id that repeats


def _refuse_unusable(patients: "pd.Series[str]") -> None:
    if len(unknown := patients.index[patients.isna()]):
        raise InputError(
            f"--patient: {quoted(patients.name)} is empty for {counted(len(unknown), 'sample')} "
            f"({listed(unknown)}). Fill it in, or leave them out with --exclude."
        )
    if patients.nunique() < SMALLEST_CLUSTER:
        raise InputError(
            f"--patient: {quoted(patients.name)} has only {listed(patients.unique())}, and tests "
            f"on patients need {SMALLEST_CLUSTER}. To compare samples within so few, use "
            "--adjust-for instead."
        )


def _patient_column(annotations: pd.DataFrame, journal: Journal) -> "pd.Series[str] | None":
    named = [
        n
        for n in annotations.columns
        if all(p.fullmatch(key(n)) for p in (PATIENT_ID, NAMES_AN_ID))
    ]
    if not named:
        return None
    column = annotations[annotations[named].nunique().idxmax()]
    if column.nunique() < SMALLEST_CLUSTER:  # such as case and control
        journal.note(
            f"{quoted(column.name)} has too few values to be patients, so every sample counts."
        )
        return None
    if column.dropna().duplicated().any() and len(unknown := column.index[column.isna()]):
        journal.warn(
            f"{quoted(column.name)} is empty for {counted(len(unknown), 'sample')} "
            f"({listed(unknown)}), which count as a patient each."
        )
    return column


def once_each(
    patients: "pd.Series[str]", clusters: "pd.Series[Any]", journal: Journal
) -> "pd.Index[str]":
    """For each patient, a sample of the cluster that most of theirs are in.

    Of TCGA's only the lowest sample type counts: a primary tumour, if there is one.
    """
    table = pd.DataFrame({"patient": patients[clusters.index], "cluster": clusters})
    codes = [_barcode(name) for name in table.index]
    table["type"] = [code[PATIENT:SAMPLE] if BARCODE.fullmatch(code) else "" for code in codes]
    table = table[table["type"] == table.groupby("patient")["type"].transform("min")]
    votes = table.groupby(["patient", "cluster"])["type"].transform("size")
    leading = table[votes == votes.groupby(table["patient"]).transform("max")]
    is_tied = leading.groupby("patient")["cluster"].transform("nunique") > 1
    if len(tied := leading["patient"][is_tied].unique()):
        journal.warn(
            f"Survival leaves out {counted(len(tied), 'patient')} whose samples are evenly split "
            f"between clusters ({listed(tied, 3)}). To choose a sample for each, use --exclude."
        )
    return leading[~is_tied].drop_duplicates("patient").index
