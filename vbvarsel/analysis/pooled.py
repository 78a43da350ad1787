"""Survival over several cohorts: Cox's model stratified by cohort, and whether they agree."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import chi2

from vbvarsel.alignment import aligned
from vbvarsel.analysis.cox import HAZARD_COLUMNS, Cox
from vbvarsel.analysis.survival import (
    CLUSTER,
    complete_cases,
    reference_cluster,
    survival_covariates,
)
from vbvarsel.arrays import Floats, Mask

POOLED = "pooled"


@dataclass(frozen=True)
class PooledSurvival:
    """Hazard ratios of the clusters in each cohort, and in all with a baseline hazard for each.

    Attributes
    ----------
    table
        For each `cohort` and `cluster`: the `hazard_ratio` against `reference` with its 95%
        interval (`lower`, `upper`) and Wald `p_value`, the `size` and the `events`. The rows of the
        stratified model have the cohort "pooled". A ratio that cannot be estimated is NaN.
    p_value
        The likelihood-ratio test of whether the clusters add to the cohort and any covariates.
    heterogeneity_statistic, heterogeneity_degrees_of_freedom, heterogeneity_p_value
        The likelihood-ratio test of whether the ratios differ between cohorts. With one cohort the
        p-value is NaN.
    covariates
        What every ratio is adjusted for.
    """

    table: pd.DataFrame
    reference: Any
    p_value: float
    heterogeneity_statistic: float
    heterogeneity_degrees_of_freedom: int
    heterogeneity_p_value: float
    covariates: list[str]


def pool_survival(
    cohorts: ArrayLike,
    clusters: ArrayLike,
    time: ArrayLike,
    event: ArrayLike,
    *,
    covariates: pd.DataFrame | None = None,
    reference: Any = None,
) -> PooledSurvival:
    """Fit Cox's model stratified by cohort, as R's `coxph(... + strata(cohort))` does.

    Only the order of the times within a cohort matters, so each may have its own unit.

    Parameters
    ----------
    cohorts
        Each patient's cohort. A Series is matched to a Series of clusters by id.
    clusters, time, event, covariates, reference
        As for `compare_survival`.

    Examples
    --------
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> pooled = pool_survival(list("abababab"), [1, 1, 1, 1, 2, 2, 2, 2], months, died)
    >>> pooled.table.loc["pooled", "events"].tolist()
    [3, 2]
    """
    labels, times, events, known = complete_cases(clusters, time, event)
    names = np.asarray(aligned(cohorts, clusters, "cohorts"), dtype=object)[known]
    if POOLED in names:
        raise ValueError(f"No cohort may be called {POOLED!r}, which stands for all of them.")
    others = pd.DataFrame(index=range(len(labels)))
    if covariates is not None:
        given = pd.DataFrame(aligned(covariates, clusters, "covariates"))[known]
        others = survival_covariates(given.reset_index(drop=True), events)
    rows = others.index.to_numpy()
    labels, times, events, names = labels[rows], times[rows], events[rows], names[rows]
    if len(np.unique(labels)) < 2:
        raise ValueError("Fewer than two clusters have patients with a time and an outcome.")
    others, references = (
        others.reset_index(drop=True),
        {CLUSTER: reference_cluster(labels, events, reference)},
    )
    strata, distinct = pd.factorize(names)

    def model(groups: Any, references: dict[str, Any]) -> Cox:
        terms = others if groups is None else others.assign(**{CLUSTER: pd.Categorical(groups)})
        return Cox.fit(terms, times, events, references, strata)

    pooled, K = model(labels, references), len(np.unique(labels))
    cells = pd.factorize(pd.MultiIndex.from_arrays([strata, labels]))[0]
    informative = np.isin(strata, strata[events])
    freedom = (
        len(set(cells[informative])) - len(set(strata[events])) - len(set(labels[informative])) + 1
    )
    statistic = _twice_the_gain(model(cells, {}), pooled) if freedom > 0 else 0.0
    terms = others.assign(**{CLUSTER: labels})
    ratios = {
        n: _in_one(terms[own], times[own], events[own], references)
        for n in distinct
        for own in [names == n]
    }
    ratios[POOLED] = pd.DataFrame(pooled.table.loc[CLUSTER])
    table = pd.concat(ratios, names=["cohort", CLUSTER])
    counts = pd.DataFrame(
        {
            "cohort": [*names, *[POOLED] * len(names)],
            CLUSTER: np.tile(labels, 2),
            "events": np.tile(events, 2),
        }
    )
    table = table.join(counts.groupby(["cohort", CLUSTER])["events"].agg(size="size", events="sum"))
    p_value = float(chi2.sf(_twice_the_gain(pooled, model(None, {})), K - 1))
    heterogeneity = statistic, freedom, float(chi2.sf(statistic, freedom))
    return PooledSurvival(table, references[CLUSTER], p_value, *heterogeneity, list(others.columns))


def _twice_the_gain(full: Cox, reduced: Cox) -> float:
    return max(2 * (full.log_likelihood - reduced.log_likelihood), 0.0)


def _in_one(
    terms: pd.DataFrame, times: Floats, events: Mask, references: dict[str, Any]
) -> pd.DataFrame:
    """The clusters' ratios in one cohort, or NaN if it has too few events for them."""
    clusters = terms[CLUSTER]
    if references[CLUSTER] in set(clusters[events]) and clusters.nunique() > 1:
        varying = terms.loc[:, terms.nunique() > 1].astype({CLUSTER: "category"})
        with suppress(ValueError):
            return pd.DataFrame(Cox.fit(varying, times, events, references).table.loc[CLUSTER])
    return pd.DataFrame(np.nan, np.unique(clusters), HAZARD_COLUMNS)
