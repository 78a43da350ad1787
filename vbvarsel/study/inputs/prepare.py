"""Everything before the fit: read, preprocess and find the known labels."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from vbvarsel.analysis.moments import split_kind
from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import counted, listed
from vbvarsel.study.inputs.annotations import (
    column_of,
    find_patients,
    gather_annotations,
    labels_from_column,
    labels_from_file,
    variables_of,
)
from vbvarsel.study.inputs.preprocessing import LayerSteps, Preprocessing, learn_steps
from vbvarsel.study.inputs.reading import (
    Files,
    ReadLayer,
    join,
    layer_files,
    read_layers,
    tell_coverage,
)
from vbvarsel.study.inputs.sample_checks import (
    MIN_SAMPLES,
    check_layers,
    measure_samples,
    not_kept,
    reads_name,
    tell_of_normal_tissue,
    with_measures,
    without_excluded,
    without_samples,
)
from vbvarsel.study.inputs.survival import outcome_names
from vbvarsel.study.inputs.transforms import are_counts
from vbvarsel.study.inputs.variables import listed_variables, with_shown_names
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions

FEW_SAMPLES = 20


@dataclass(frozen=True)
class PreparedStudy:
    """The input of a fit, after reading and preprocessing.

    `data` holds the values to fit. `labels` and `annotations` hold text for each of its samples,
    with NA where unknown. The annotations come from the data file and from `--annotations`. With
    several files, `source` is the first, and `matrix` has them all side by side.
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
    layers: list[ReadLayer] = field(default_factory=list)  # each file as it was read
    patients: "pd.Series[str] | None" = None
    excluded: list[str] = field(default_factory=list)
    measures: pd.DataFrame = field(default_factory=pd.DataFrame)  # missing share and read depth
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)  # the flagged samples

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier release lacks the later fields, which get their defaults."""
        vars(self).update(vars(PreparedStudy(**state)))

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(layer.source for layer in self.layers)) or [self.source]

    def with_own_journal(self) -> "PreparedStudy":
        """A copy with a separate journal, for messages about just one set of clusters."""
        return replace(self, journal=Journal([*self.journal.notes], [*self.journal.warnings]))

    def __repr__(self) -> str:
        n, p = self.data.shape
        return f"<PreparedStudy: {counted(n, 'sample')}, {counted(p, 'variable')}>"


def prepare_study(path: Files, options: StudyOptions | None = None) -> PreparedStudy:
    """Read and preprocess a file, or several as layers. `data` keeps its missing values.

    Parameters
    ----------
    path, options
        As `data` and `options` of `Study.fit`.

    Examples
    --------
    >>> from vbvarsel.study.example import write_example
    >>> _ = write_example("demo")
    >>> prepare_study("demo/rna.tsv", StudyOptions(top_variable=100)).data.shape
    (180, 100)
    """
    options, files, journal = options or StudyOptions(), layer_files(path), Journal()
    if options.algorithm == "paper" and len(files) > 1:
        raise InputError("The paper's algorithm takes one file. Layers need --algorithm auto.")
    covariates = [split_kind(word)[0] for word in options.adjust_for]
    named = [
        *filter(None, (options.label_column, options.patient)),
        *outcome_names(options.survival),
        *covariates,
        *(word.partition("=")[0] for word in options.keep),
        *(split_kind(word)[0] for word in options.survival_adjust),
    ]
    layers = read_layers(files, options, named, journal)
    in_file = layers[0].matrix.data.index
    layers, excluded = without_excluded(layers, options.exclude, journal)
    source, is_alone = files[0].path, len(layers) == 1
    named_layers = with_shown_names(
        [layer.matrix for layer in layers], options.variable_names, journal
    )
    layers = [replace(one, matrix=own) for one, own in zip(layers, named_layers, strict=True)]
    if options.keep:
        layers, others = _keep_only(layers, options, journal)
        excluded += others
    matrix = layers[0].matrix if is_alone else join(layers, journal)

    preprocessing, dropped = _learn_preprocessing(layers, options, journal)
    data = preprocessing.apply(_measured_samples(matrix.data, matrix, source))
    data = _measured_samples(data, matrix, source)
    if empty := list(matrix.data.index.difference(data.index, sort=False)):
        journal.warn(f"Dropped {counted(len(empty), 'sample')} with no values: {listed(empty)}.")
    if not is_alone:
        tell_coverage(preprocessing.has_layer(data), journal)
    tell_of_normal_tissue(data.index, journal)
    if len(data) < FEW_SAMPLES:
        journal.warn(f"With only {len(data)} samples, any clusters rest on little evidence.")

    annotations = gather_annotations(matrix, options.annotations, journal, options.missing)
    annotations = annotations.loc[data.index]
    labels = _labels(options, matrix, in_file if is_alone else None, annotations, source, journal)
    patients = find_patients(annotations, options.patient, journal)
    reads = [
        reads_name(own.name)
        for layer, own in zip(layers, preprocessing.steps, strict=True)
        if are_counts(layer.matrix.data, own.numbers.transform)
    ]
    measures = measure_samples(preprocessing, matrix.data, data, reads)
    annotations = with_measures(annotations, measures, covariates)
    return PreparedStudy(
        data=data,
        labels=labels,
        source=source,
        matrix=matrix,
        preprocessing=preprocessing,
        dropped_variables=dropped,
        dropped_samples=empty,
        journal=journal,
        annotations=annotations,
        layers=layers,
        patients=patients,
        excluded=excluded,
        measures=measures,
        checks=check_layers(preprocessing, data, measures, patients, journal),
    )


def _keep_only(
    layers: list[ReadLayer], options: StudyOptions, journal: Journal
) -> tuple[list[ReadLayer], list[str]]:
    """The layers with only the samples that --keep asks for, and the ids of the others."""
    quiet = Journal(is_quiet=True)
    whole = layers[0].matrix if len(layers) == 1 else join(layers, quiet)
    known = gather_annotations(whole, options.annotations, quiet, options.missing)
    others = not_kept(known, options.keep, journal)
    if len(layers) == 1:
        return without_samples(layers, others), others
    return without_excluded(layers, others, quiet)[0], others  # layers may spell an id differently


def _learn_preprocessing(
    layers: list[ReadLayer], options: StudyOptions, journal: Journal
) -> tuple[Preprocessing, dict[str, list[str]]]:
    """The steps for every layer, and the variables that they drop under each reason."""
    is_alone = len(layers) == 1
    steps: list[LayerSteps] = []
    dropped: dict[str, list[str]] = defaultdict(list)
    for layer, wanted in zip(
        layers, listed_variables(layers, options.variables, journal), strict=True
    ):
        measured = _measured_samples(layer.matrix.data, layer.matrix, layer.source)
        with layer.blamed():
            own, left_out = learn_steps(
                "" if is_alone else layer.name,
                measured,
                layer.options,
                layer.journal(journal, is_alone),
                find_binary=options.algorithm == "auto",
                wanted=wanted,
            )
        steps.append(own)
        for reason, names in left_out.items():
            dropped[reason] += names
    return Preprocessing(steps), dict(dropped)


def _labels(
    options: StudyOptions,
    matrix: Matrix,
    in_file: "pd.Index[str] | None",
    annotations: pd.DataFrame,
    source: str,
    journal: Journal,
) -> "pd.Series[str] | None":
    """`in_file` are all samples of a single file, for labels that go by position."""
    if options.labels is not None:
        samples = matrix.data.index if in_file is None else in_file
        labels = labels_from_file(
            options.labels,
            options.label_column,
            samples,
            journal,
            options.missing,
            variables_of(matrix),
        )
    elif options.label_column is None:
        return None
    elif options.annotations is not None:
        labels = column_of(annotations, options.label_column, "--label-column")
    else:
        labels = labels_from_column(matrix, options.label_column, source, options.missing)
    labels = labels[annotations.index]
    tell = journal.note if labels.count() >= len(labels) / 2 else journal.warn
    tell(
        f"Known labels for {labels.count():,} of {len(labels):,} samples, in "
        f"{counted(labels.nunique(), 'group')}. They are not used in the fit."
    )
    return labels


def _measured_samples(data: pd.DataFrame, matrix: Matrix, source: str) -> pd.DataFrame:
    has_values = data.notna().any(axis=1)
    if (n := has_values.sum()) < MIN_SAMPLES:
        turn = " If the table is the other way round, use --samples-in."
        raise InputError(
            f"{source}: clustering needs at least {MIN_SAMPLES} samples with values, and the file "
            f"holds {'one sample' if n == 1 else n}.{turn * (not matrix.is_sure)}"
        )
    return data if has_values.all() else data[has_values]
