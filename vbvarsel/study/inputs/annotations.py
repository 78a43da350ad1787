"""What else is known about the samples: annotations, known labels and patients, matched by id."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from vbvarsel.auto.gaps import SMALLEST_CLUSTER
from vbvarsel.io import Annotations, InputError, Matrix, find_column, known, read_annotations
from vbvarsel.io.cells import INFINITY
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.meaning.names import columns_named, is_id_heading
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.annotations import as_numbers, read_sheets
from vbvarsel.io.samples.tables import BARCODE, PATIENT, SAMPLE, loose
from vbvarsel.io.vocabulary import MAF_EFFECT, MAF_GENE, PATIENT_ID, key
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import each_path

# What R and spreadsheets leave where a calculation had nothing to work on.
FAILED = re.compile(rf"{INFINITY.pattern}|#(DIV/0!|VALUE!|NUM!|REF!|NULL!|NAME\?)", re.I)

NONE = "none"  # as the value of --patient or --variable-names, unless a column has that name
# Not age_of_patient or inpatient.
NAMES_AN_ID = re.compile(
    r"patient|subject|case|participant|donor|individual|person|.*(id|identifier|code|no|number)"
)


def gather_annotations(
    matrix: Matrix,
    path: StrPath | Sequence[StrPath] | None,
    journal: Journal,
    missing: Sequence[str] = (),
) -> pd.DataFrame:
    """All annotations as text, NA where unknown. A sheet's column overrides the data file's."""
    own = {name: known(column, missing) for name, column in matrix.annotations.items()}
    in_data = pd.DataFrame(own, index=matrix.data.index)
    joined: dict[Any, pd.Series[str]] = {}
    for sheet in read_sheets(each_path(path), in_data, missing, variables_of(matrix)):
        if all(
            columns_named(list(sheet.table.columns), heading[:1])
            for heading in (MAF_GENE, MAF_EFFECT)
        ):
            journal.warn(f"{sheet.source} is a MAF, and is not used. Give it with --mutations.")
            continue
        for name, cells in report_matching(sheet, journal).items():
            earlier = joined.get(name, own.get(name, cells))
            if n := int((typed(earlier).astype("string") != typed(cells).astype("string")).sum()):
                apart = f"{name} ({Path(sheet.source).name})" if name in joined else name
                journal.warn(
                    f"{sheet.source} has another {quoted(name)} than "
                    f"{'an earlier sheet' if name in joined else 'the data file'} for "
                    f"{counted(n, 'sample')}. Its values are used as the annotation "
                    f"{quoted(apart)}."
                )
                name = apart
            joined[name] = joined.get(name, cells).fillna(cells)
    return pd.DataFrame(own | joined, index=matrix.data.index)


def variables_of(matrix: Matrix) -> set[str]:
    """The variables' names, with and without their layer's prefix."""
    return {form for name in matrix.data.columns for form in (name, name.partition(":")[2])} - {""}


def column_of(annotations: pd.DataFrame, wanted: str, option: str) -> "pd.Series[str]":
    if (name := find_column(annotations.columns, wanted)) is not None:
        return annotations[name]
    if annotations.columns.empty:
        offer = "Give a table about the samples with --annotations."
    else:
        offer = f"The samples' annotations are {listed(annotations.columns, 40)}."
    raise InputError(f"{option}: there is no column {quoted(wanted)}. {offer}")


def typed(column: "pd.Series[str]") -> "pd.Series[Any]":
    """The column as numbers if every known cell is a number, and otherwise unchanged."""
    numbers = as_numbers(column)
    words = column[numbers.isna()].dropna().unique()
    return numbers if all(FAILED.fullmatch(str(word)) for word in words) else column


def labels_from_column(
    matrix: Matrix, column: str, source: str, missing: Sequence[str] = ()
) -> "pd.Series[str]":
    if (name := find_column(matrix.annotations.columns, column)) is None:
        offered = listed(matrix.annotations.columns, 20) or "none"
        raise InputError(
            f"{source}: there is no column {quoted(column)}. Annotations of the samples: {offered}."
        )
    labels = known(matrix.annotations[name], missing)
    if labels.isna().all():
        raise InputError(f"{source}: the column {quoted(name)} holds no labels.")
    return labels


def labels_from_file(
    path: StrPath,
    column: str | None,
    samples: "pd.Index[str]",
    journal: Journal,
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> "pd.Series[str]":
    """`samples` are those of the file in its order, since a CLS file goes by position."""
    found = read_annotations(path, samples, missing=missing, variables=variables)
    name = _label_column(found, column)
    journal.extend((), found.warnings)
    if torn := found.conflicts.get(name):
        journal.warn(
            f"{counted(len(torn), 'sample')} with conflicting labels got no label: {listed(torn)}."
        )
    if found.table[name].isna().all():
        raise InputError(f"{path}: the column {quoted(name)} labels none of the samples.")
    return found.table[name].rename("label" if found.id_column is None else name)


def report_matching(found: Annotations, journal: Journal) -> pd.DataFrame:
    """Add the notes on how a sheet was matched to the journal, and return its table."""
    journal.extend(found.notes, found.warnings)
    if torn := {name: ids for name, ids in found.conflicts.items() if not is_id_heading(name)}:
        ids = dict.fromkeys(sample for some in torn.values() for sample in some)
        journal.warn(
            f"{counted(len(ids), 'sample')} with rows that disagree ({listed(ids, 3)}) got a "
            f"missing value in these columns: {listed(torn)}."
        )
    return found.table


def _label_column(found: Annotations, wanted: str | None) -> str:
    names = list(found.table.columns)
    if wanted is not None:
        if (name := find_column(names, wanted)) is None:
            raise InputError(
                f"{found.source}: no column {quoted(wanted)} has labels, only {listed(names, 20)}."
            )
        return name
    choices = [name for name in names if not is_id_heading(name)]
    choices = [name for name in choices if key(name) in ("label", "labels")] or choices
    if len(choices) != 1:
        raise InputError(
            f"{found.source}: say with --label-column which column holds the labels. "
            f"Beside the ids there is {listed(names, 20) or 'none'}."
        )
    return str(choices[0])


def find_patients(
    annotations: pd.DataFrame, wanted: str | None, journal: Journal
) -> "pd.Series[str] | None":
    """Each sample's patient: from --patient, else TCGA barcodes, else a column of patient ids."""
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
            "Tests, refits and survival count each patient once"
            + ("." if wanted else f" (--patient {NONE} undoes this).")
        )
    elif wanted:
        journal.note(f"By {source}, every sample is from a different patient.")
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
            f"{quoted(column.name)} has too few distinct values to be patient ids, so every "
            "sample counts as a patient."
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

    Of TCGA samples, only those of the lowest type code count: the primary tumour, if any.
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
