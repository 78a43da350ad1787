"""The clusters set against what the fit never saw: outcomes, annotations, gene sets, a cohort."""

from dataclasses import dataclass, replace

import pandas as pd

from vbvarsel.analysis.association import associate
from vbvarsel.analysis.enrichment import find_enrichment
from vbvarsel.analysis.survival import FEW_EVENTS, Survival, compare_survival
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted
from vbvarsel.patients import one_per_patient
from vbvarsel.study.fit.model import Prediction, StudyModel
from vbvarsel.study.inputs.annotations import typed
from vbvarsel.study.inputs.context import Context
from vbvarsel.study.inputs.covariates import covariate_columns
from vbvarsel.study.inputs.outcome import Outcome
from vbvarsel.study.inputs.patients import once_each
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.options import StudyOptions, flag

ASKED = ("annotations", "survival", "gene_sets", "next_cohort")


@dataclass(frozen=True)
class FollowUp:
    """Each is None if it was not asked for, or cannot be had."""

    survival: Survival | None = None
    enrichment: pd.DataFrame | None = None
    associations: pd.DataFrame | None = None
    next_cohort: Prediction | None = None


def follow_up(
    study: PreparedStudy,
    options: StudyOptions,
    context: Context,
    model: StudyModel,
    markers: pd.DataFrame,
) -> FollowUp:
    """An analysis that fails leaves a warning, and never costs the fit."""
    clusters = pd.Series(model.estimator.labels_ + 1, study.data.index)
    if not model.algorithm.has_structure:
        if asked := ", ".join(flag(name) for name in ASKED if getattr(options, name)):
            study.journal.warn(f"There are no clusters, so nothing was tested for {asked}.")
        return FollowUp()
    survival = enrichment = associations = next_cohort = None
    annotations = study.annotations
    if context.outcome is not None:
        survival = _survival(study, context.outcome, clusters, options.seed)
        # Only the log-rank test allows for censoring.
        annotations = annotations.drop(columns=list(context.outcome.columns))
    if context.gene_sets is not None:
        enrichment = find_enrichment(markers, context.gene_sets.sets, context.gene_sets.genes)
    if len(annotations.columns):
        columns = pd.DataFrame({name: typed(column) for name, column in annotations.items()})
        once = one_per_patient(study.patients, clusters)
        associations = associate(columns[once], clusters[once], random_state=options.seed)
    if context.next_cohort is not None:
        next_cohort = _next_cohort(study, options, context, model)
    return FollowUp(survival, enrichment, associations, next_cohort)


def _survival(
    study: PreparedStudy, outcome: Outcome, clusters: "pd.Series[int]", seed: int
) -> Survival | None:
    journal = study.journal
    clusters = clusters[outcome.time.notna() & outcome.event.notna()]
    if study.patients is not None:
        clusters = clusters[once_each(study.patients, clusters, journal)]
    given = outcome.time[clusters.index], outcome.event[clusters.index]
    try:
        survival = compare_survival(clusters, *given, random_state=seed)
    except ValueError as error:
        journal.warn(f"Survival was not compared. {error}")
        return None
    if outcome.covariates is None:
        return survival
    try:
        covariates = outcome.covariates.loc[clusters.index]
        survival = compare_survival(clusters, *given, covariates=covariates, random_state=seed)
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
    study: PreparedStudy, options: StudyOptions, context: Context, model: StudyModel
) -> Prediction | None:
    about, matrix = replace(study.journal, prefix="Next cohort: "), context.next_cohort
    assert matrix is not None
    try:
        known = covariate_columns(matrix, None, model.covariates, about)
        return model.examine(
            matrix.data,
            annotations=known,
            rescale=options.rescale,
            patients=context.next_patients,
            journal=about,
        )
    except InputError as error:
        about.warn(f"Not assigned. {error}")
        return None
