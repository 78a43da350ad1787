"""Everything before the fit: read, preprocess and find the known labels."""

import os
from dataclasses import dataclass, field

import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.annotations import column_of, gather_annotations
from vbvarsel.study.inspection import MIN_SAMPLES, check_set_aside
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.labels import labels_from_column, labels_from_file
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.reading import READING
from vbvarsel.study.preprocessing import Preprocessing, learn_preprocessing

FEW_SAMPLES = 20


@dataclass(frozen=True)
class PreparedStudy:
    """`data` is what is fitted. `labels` is text for each of its samples, NA where unknown.

    So are `annotations`, which come from the data file and from `--annotations`.
    """

    data: pd.DataFrame
    labels: "pd.Series[str] | None"
    source: str
    matrix: Matrix
    preprocessing: Preprocessing
    dropped_variables: dict[str, list[str]]
    dropped_samples: list[str]
    journal: Journal
    annotations: pd.DataFrame = field(default_factory=pd.DataFrame)


def prepare_study(path: StrPath, options: StudyOptions | None = None) -> PreparedStudy:
    """Read and preprocess a file. `data` keeps its missing values."""
    options, source, journal = options or StudyOptions(), os.fspath(path), Journal()
    reading = options.given(READING)
    named = (options.label_column, *options.survival)
    reading["set_aside"] = (*options.set_aside, *filter(None, named))
    matrix = read_quietly(path, **reading)
    journal.extend(matrix.describe(), matrix.warnings)
    check_set_aside(matrix, options, source)

    data = _measured_samples(matrix.data, matrix, source)
    try:
        preprocessing, dropped = learn_preprocessing(
            data, options.transform, options.top_variable, journal
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    data = _measured_samples(preprocessing.apply(data), matrix, source)
    if empty := list(matrix.data.index.difference(data.index, sort=False)):
        journal.warn(f"Dropped {counted(len(empty), 'sample')} with no values: {listed(empty)}.")
    if len(sparse := data.index[data.isna().mean(axis=1) > 0.5]):
        journal.warn(
            f"{counted(len(sparse), 'sample')} with most values missing: {listed(sparse)}."
        )
    if len(data) < FEW_SAMPLES:
        journal.warn(f"With only {len(data)} samples, any clusters rest on little evidence.")

    annotations = gather_annotations(matrix, options.annotations, journal).loc[data.index]
    labels = None
    if options.labels is not None:
        labels = labels_from_file(options.labels, options.label_column, matrix.data.index, journal)[
            data.index
        ]
    elif options.label_column is not None and options.annotations is not None:
        labels = column_of(annotations, options.label_column, "--label-column")
    elif options.label_column is not None:
        labels = labels_from_column(matrix, options.label_column, source)[data.index]
    if labels is not None:
        tell = journal.note if labels.count() >= len(labels) / 2 else journal.warn
        tell(
            f"Known labels for {labels.count():,} of {len(labels):,} samples, in "
            f"{counted(labels.nunique(), 'group')}. They are not used in the fit."
        )
    return PreparedStudy(
        data, labels, source, matrix, preprocessing, dropped, empty, journal, annotations
    )


def _measured_samples(data: pd.DataFrame, matrix: Matrix, source: str) -> pd.DataFrame:
    has_values = data.notna().any(axis=1)
    if (n := has_values.sum()) < MIN_SAMPLES:
        turn = " If the table is the other way round, use --samples-in."
        raise InputError(
            f"{source}: clustering needs at least {MIN_SAMPLES} samples with values, and the file "
            f"holds {'one sample' if n == 1 else n}.{turn * matrix.reason.startswith('assumed')}"
        )
    return data if has_values.all() else data[has_values]
