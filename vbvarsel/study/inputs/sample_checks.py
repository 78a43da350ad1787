"""Check each layer's samples before the fit, and leave out those that the user names."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from vbvarsel.analysis.quality import COLUMNS, check_samples
from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.samples.annotations import as_numbers
from vbvarsel.io.samples.tables import (
    OF_THE_PATIENT,
    OTHER_VIAL,
    PATIENT,
    IdIndex,
    is_normal_tissue,
)
from vbvarsel.study.inputs.annotations import column_of
from vbvarsel.study.inputs.preprocessing import Preprocessing
from vbvarsel.study.inputs.reading import ReadLayer
from vbvarsel.study.journal import Journal

MIN_SAMPLES = 3  # for a fit
MISSING_SHARE, LOG_READS = "missing_share", "log_reads"
FOUND = {
    "few values": "with far fewer values than the rest",
    "few reads": "with far fewer reads than the rest",
    "noisy": "far noisier than the rest",
    "near copy": "nearly the same as another",
}


def without_excluded(
    layers: list[ReadLayer], words: Sequence[str], journal: Journal
) -> tuple[list[ReadLayer], list[str]]:
    """The layers without those samples, and their ids. A word is an id, or else a pattern."""
    names = list(dict.fromkeys(name for layer in layers for name in layer.matrix.data.index))
    index, excluded = IdIndex(names if words else ()), dict[str, None]()
    for word in words:
        # Another layer may spell the id differently.
        same = (rows for far, rows in index.ranked(word) if far not in (OTHER_VIAL, OF_THE_PATIENT))
        found = [names[i] for rows in same for i in rows]
        found = [word] if word in names and len(layers) == 1 else found
        if not (found := found or [name for name in names if fnmatchcase(name, word)]):
            raise InputError(f"--exclude: {quoted(word)} fits no sample of {listed(names, 3)}.")
        excluded |= dict.fromkeys(found)
    if not excluded:
        return layers, []
    journal.note(f"Left out {counted(len(excluded), 'sample')}, as asked: {listed(excluded)}.")
    return without_samples(layers, list(excluded)), list(excluded)


def without_samples(layers: list[ReadLayer], samples: list[str]) -> list[ReadLayer]:
    def kept(matrix: Matrix) -> Matrix:
        rows = ~matrix.data.index.isin(samples)
        return replace(matrix, data=matrix.data[rows], annotations=matrix.annotations[rows])

    return [replace(layer, matrix=kept(layer.matrix)) for layer in layers]


def not_kept(annotations: pd.DataFrame, words: Sequence[str], journal: Journal) -> list[str]:
    """The samples that --keep leaves out. A kept sample matches a value of every named column."""
    fits: dict[str, pd.Series[bool]] = {}
    for word in words:
        name, _, value = word.partition("=")
        column = column_of(annotations, name, "--keep")
        has = column.fillna("").str.strip().str.casefold() == value.strip().casefold()
        has |= (
            as_numbers(column) == as_numbers(pd.Series([value], dtype="string")).iloc[0]
        ).fillna(False)
        if not has.any():
            raise InputError(
                f"--keep: no sample has {quoted(value)} in {quoted(column.name)}, only "
                f"{listed(column.dropna().unique(), 20)}."
            )
        fits[str(column.name)] = fits.get(str(column.name), has) | has
    kept = pd.DataFrame(fits).all(axis=1)
    if kept.sum() < MIN_SAMPLES:
        raise InputError(
            f"--keep leaves {counted(kept.sum(), 'sample')}, and clustering needs {MIN_SAMPLES}."
        )
    journal.note(f"Kept the {kept.sum():,} of {len(kept):,} samples with {listed(words)}.")
    return list(kept.index[~kept])


def without_normal_tissue(samples: Iterable[str]) -> str:
    """The option that leaves TCGA's normal tissues out, however their barcodes are written."""
    starts = {
        re.sub(r"(?<=.{4})[^-._ ]", "?", s[: PATIENT + 1]) for s in samples if is_normal_tissue(s)
    }
    return " ".join(f"--exclude {as_argument(f'{start}1*')}" for start in sorted(starts))


def tell_of_normal_tissue(samples: "pd.Index[str]", journal: Journal) -> None:
    if 0 < len(normal := list(filter(is_normal_tissue, samples))) < len(samples):
        journal.warn(
            f"By their barcodes, {len(normal):,} of the {len(samples):,} samples are normal tissue "
            f"({listed(normal, 2)}), which tends to form a cluster of its own. To cluster the "
            f"tumours alone, add {without_normal_tissue(normal)}"
        )


def reads_name(layer: str) -> str:
    return f"{layer}_{LOG_READS}" if layer else LOG_READS


def measure_samples(
    preprocessing: Preprocessing, raw: pd.DataFrame, values: pd.DataFrame, reads: Container[str]
) -> pd.DataFrame:
    """The share of fitted values that each sample lacks, and the log2 totals named in `reads`."""
    measures = pd.DataFrame({MISSING_SHARE: values.isna().to_numpy().mean(axis=1)}, values.index)
    for own in preprocessing.steps:
        if (name := reads_name(own.name)) in reads:
            totals = own.own(raw).sum(axis=1, numeric_only=True).astype(float)
            measures[name] = np.log2(totals.where(totals > 0))
    return measures


def with_measures(
    annotations: pd.DataFrame, measures: pd.DataFrame, covariates: Iterable[str]
) -> pd.DataFrame:
    """Add the measures that are used as covariates, unless an annotation has that name."""
    names = [name for name in covariates if name in measures and name not in annotations]
    return annotations.assign(**{name: measures[name].astype("string") for name in names})


def check_layers(
    preprocessing: Preprocessing,
    data: pd.DataFrame,
    measures: pd.DataFrame,
    patients: "pd.Series[str] | None",
    journal: Journal,
) -> pd.DataFrame:
    """The rows of sample_checks.tsv that need no clusters."""
    tables = [pd.DataFrame(columns=COLUMNS)]
    for own in preprocessing.steps:
        log_reads, start = measures.get(reads_name(own.name)), f"{own.name}: " * bool(own.name)
        reads = None if log_reads is None else 2**log_reads
        table = check_samples(own.own(data), reads=reads, patients=patients)
        for check, samples in table.groupby("check", sort=False)["sample"]:
            replace(journal, prefix=start).warn(_describe(str(check), list(samples)))
        tables.append(table.assign(detail=start + table["detail"]))
    return pd.concat(tables, ignore_index=True).set_index("sample")


def _describe(check: str, samples: list[str]) -> str:
    is_copy = check == "near copy"
    advice = (
        "Duplicates can form false clusters. Give their patient with --patient, or keep one of each"
    )
    advice = f"{advice if is_copy else 'Leave out any that failed'}, as with --exclude"
    return (
        f"{counted(len(samples), 'sample')} {FOUND[check]}: {listed(samples)} (see "
        f"sample_checks.tsv). {advice} {as_argument(samples[-1])}"
    )
