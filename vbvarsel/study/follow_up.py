"""The analyses that compare the clusters with what the fit never saw."""

from dataclasses import dataclass, replace

import pandas as pd

from vbvarsel.analysis.association import associate
from vbvarsel.analysis.enrichment import find_enrichment
from vbvarsel.analysis.survival import Survival, compare_survival
from vbvarsel.io import InputError
from vbvarsel.study.annotations import typed
from vbvarsel.study.context import Context
from vbvarsel.study.covariates import covariate_columns
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.model import Prediction, StudyModel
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
    journal, clusters = study.journal, model.estimator.labels_ + 1
    if not model.algorithm.has_structure:
        if asked := [flag(name) for name in ASKED if getattr(options, name)]:
            journal.warn(f"There are no clusters, so nothing was tested for {', '.join(asked)}.")
        return FollowUp()
    survival = enrichment = associations = next_cohort = None
    annotations = study.annotations
    if context.outcome is not None:
        time, event = context.outcome.time, context.outcome.event
        # Only the log-rank test allows for censoring.
        annotations = annotations.drop(columns=list(context.outcome.columns))
        try:
            survival = compare_survival(clusters, time, event)
        except ValueError as error:
            journal.warn(f"Survival was not compared. {error}")
    if context.gene_sets is not None:
        enrichment = find_enrichment(markers, context.gene_sets.sets, context.gene_sets.genes)
    if len(annotations.columns):
        columns = pd.DataFrame({name: typed(column) for name, column in annotations.items()})
        associations = associate(columns, clusters, random_state=options.seed)
    if context.next_cohort is not None:
        about = replace(journal, prefix="Next cohort: ")
        try:
            next_cohort = model.examine(
                context.next_cohort.data,
                annotations=covariate_columns(context.next_cohort, None, model.covariates, about),
                rescale=options.rescale,
                journal=about,
            )
        except InputError as error:
            about.warn(f"Not assigned. {error}")
    return FollowUp(survival, enrichment, associations, next_cohort)
