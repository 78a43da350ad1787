"""Test the clusters against data that the fit did not use, such as survival and gene sets."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from vbvarsel._helpers.samples import one_per_patient
from vbvarsel.analysis.association import MIN_MUTATED, associate, compare_mutations
from vbvarsel.analysis.enrichment import find_enrichment, rank_gene_sets
from vbvarsel.analysis.survival import FEW_EVENTS, Survival, compare_survival, reference_cluster
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.study.fit.model import Prediction, StudyModel
from vbvarsel.study.inputs.annotations import once_each, typed
from vbvarsel.study.inputs.context import ComparisonData
from vbvarsel.study.inputs.covariates import covariate_columns
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.survival import Outcome
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions, flag

ASKED = ("annotations", "survival", "gene_sets", "mutations", "next_cohort")


@dataclass(frozen=True)
class FollowUp:
    """The result of each analysis, or None if it was not asked for or was not possible."""

    survival: Survival | None = None
    enrichment: pd.DataFrame | None = None
    associations: pd.DataFrame | None = None
    next_cohort: Prediction | None = None
    pathways: pd.DataFrame | None = None
    mutations: pd.DataFrame | None = None
    warnings: Sequence[str] = ()  # that these analyses gave


def follow_up(
    prepared: PreparedStudy,
    options: StudyOptions,
    comparison: ComparisonData,
    model: StudyModel,
    markers: pd.DataFrame,
    data: pd.DataFrame,
) -> FollowUp:
    """Run the analyses on the clustered `data`. One that fails gives a warning, not an error."""
    clusters, journal = (
        pd.Series(model.estimator.labels_ + 1, prepared.data.index),
        prepared.journal,
    )
    if not model.algorithm.has_structure:
        if asked := ", ".join(flag(name) for name in ASKED if getattr(options, name)):
            journal.warn(f"There are no clusters, so nothing was tested for {asked}.")
        return FollowUp()
    prepared, found = replace(prepared, journal=(own := Journal(is_quiet=True))), dict[str, Any]()
    annotations, once = prepared.annotations, one_per_patient(prepared.patients, clusters)
    if comparison.outcome is not None:
        found["survival"] = _survival(prepared, comparison.outcome, clusters, options, model.names)
        # Only the log-rank test allows for censoring.
        annotations = annotations.drop(columns=list(comparison.outcome.columns))
    if (sets := comparison.gene_sets) is not None:
        found["enrichment"] = find_enrichment(markers, sets.sets, sets.genes)
        try:
            found["pathways"] = rank_gene_sets(
                data if once.all() else data[once], clusters[once], sets.sets, sets.genes
            )
        except ValueError as error:
            own.warn(f"The gene sets were not ranked. {error}")
    if comparison.mutations is not None:
        has_calls = clusters[comparison.mutations.notna().any(axis=1)]
        patients = None if prepared.patients is None else prepared.patients[has_calls.index]
        tested = has_calls[one_per_patient(patients, has_calls)]
        found["mutations"] = table = compare_mutations(
            comparison.mutations.loc[tested.index], tested
        )
        if table.empty:
            own.warn(f"No gene is mutated in {MIN_MUTATED} samples or more, so none was tested.")
    if len(annotations.columns):
        columns = pd.DataFrame({name: typed(column) for name, column in annotations.items()})
        found["associations"] = associate(columns[once], clusters[once], random_state=options.seed)
    if comparison.next_cohort is not None:
        found["next_cohort"] = _next_cohort(prepared, options, comparison, model)
    journal.extend((note for note in own.notes if note not in journal.notes), own.warnings)
    return FollowUp(**found, warnings=own.warnings)


def cluster_called(
    word: str | None, numbers: Iterable[int], names: Mapping[int, str]
) -> int | None:
    """The cluster of --survival-reference, which may give its number or its name."""
    clusters = {name: k for k, name in names.items()} | {str(k): int(k) for k in numbers}
    if word is not None and word not in clusters:
        raise InputError(
            f"--survival-reference: there is no cluster {quoted(word)}, only "
            f"{listed(clusters, 20)}."
        )
    return None if word is None else clusters[word]


def _survival(
    prepared: PreparedStudy,
    outcome: Outcome,
    clusters: "pd.Series[int]",
    options: StudyOptions,
    names: Mapping[int, str],
) -> Survival | None:
    journal, numbers = prepared.journal, sorted(set(clusters))
    clusters = clusters[outcome.time.notna() & outcome.event.notna()]
    if prepared.patients is not None:
        clusters = clusters[once_each(prepared.patients, clusters, journal)]
    given = outcome.time[clusters.index], outcome.event[clusters.index]
    try:
        reference = cluster_called(options.survival_reference, numbers, names)
        reference_cluster(clusters.to_numpy(), given[1].to_numpy() == 1, reference)
    except ValueError as error:
        reference = None
        if options.survival_reference is not None:
            journal.warn(f"{error} Hazard ratios are against the largest cluster instead.")
    compare = partial(compare_survival, random_state=options.seed, reference=reference)
    try:
        survival = compare(clusters, *given)
    except ValueError as error:
        journal.warn(f"Survival was not compared. {error}")
        return None
    if outcome.covariates is None:
        return survival
    try:
        covariates = outcome.covariates.loc[clusters.index]
        survival = compare(clusters, *given, covariates=covariates)
    except ValueError as error:
        journal.warn(f"Survival was not adjusted. {error}")
    if (cox := survival.adjusted) is not None:
        n_ratios = int(cox.table["lower"].count())
        if cox.n_events < FEW_EVENTS * n_ratios:
            journal.warn(
                f"The adjusted model has {counted(cox.n_events, 'event')} for {n_ratios} hazard "
                f"ratios. With under {FEW_EVENTS} for each, its intervals and p-values are rough."
            )
    return survival


def _next_cohort(
    prepared: PreparedStudy, options: StudyOptions, comparison: ComparisonData, model: StudyModel
) -> Prediction | None:
    about, matrix = replace(prepared.journal, prefix="Next cohort: "), comparison.next_cohort
    assert matrix is not None
    try:
        known = covariate_columns(matrix, None, model.covariates, about)
        return model.examine(
            matrix.data,
            annotations=known,
            rescale=options.rescale,
            patients=comparison.next_patients,
            journal=about,
        )
    except InputError as error:
        about.warn(f"Not assigned. {error}")
        return None
