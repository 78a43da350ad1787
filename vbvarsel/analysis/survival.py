"""Survival by cluster, in one cohort and pooled over several."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import chi2, false_discovery_control

from vbvarsel._helpers.arrays import Floats, Integers, Mask, random_generator
from vbvarsel._helpers.samples import aligned, has_index
from vbvarsel.analysis.association import permutation_p_value
from vbvarsel.analysis.cox import HAZARD_COLUMNS, Cox

FEW_EVENTS = 10  # for one estimate, by the usual rule
CLUSTER = "cluster"
POOLED = "pooled"


@dataclass(frozen=True)
class AdjustedSurvival:
    """Cox's model of the clusters and the covariates, on the samples that have them all.

    Attributes
    ----------
    table
        For each `term` and `level`: the `hazard_ratio` with its 95% interval (`lower`, `upper`)
        and Wald `p_value`, and the term's `proportional_p_value`, which is small if its ratios
        change with time. The first term is `cluster`. A number's ratio is for a rise of 1.
    statistic, degrees_of_freedom, p_value
        The likelihood-ratio test of whether the clusters add to the covariates.
    proportional_p_value
        The test of proportional hazards for all terms together.
    n_samples, n_events
        The numbers of samples and of events that the model was fitted to.
    """

    table: pd.DataFrame
    statistic: float
    degrees_of_freedom: int
    p_value: float
    proportional_p_value: float
    n_samples: int
    n_events: int


@dataclass(frozen=True)
class Survival:
    """Survival by cluster, among the samples that have both a time and an outcome.

    Attributes
    ----------
    table
        For each cluster: `size`, `events`, `median` time, and `hazard_ratio` against `reference`
        with its 95% interval (`lower`, `upper`) and Wald `p_value`. The ratio is NaN where it
        would be 0 or infinite, as in a cluster with no event.
    curves
        For each cluster and observed time: the samples `at_risk`, `events`, `censored` and the
        Kaplan-Meier `survival`.
    statistic, degrees_of_freedom, p_value
        The log-rank test of no difference among the clusters.
    follow_up
        The median length of follow-up, by the reverse Kaplan-Meier method.
    permuted
        Whether `p_value` is by permutation, as it is if a cluster would expect under 10 events.
    adjusted
        The comparison given the covariates, if there were any.
    pairs
        With over two clusters, the log-rank `p_value` of each pair (`first`, `second`), and its
        `fdr` by Benjamini and Hochberg.
    """

    table: pd.DataFrame
    curves: pd.DataFrame
    reference: Any
    statistic: float
    degrees_of_freedom: int
    p_value: float
    follow_up: float
    permuted: bool = False
    adjusted: AdjustedSurvival | None = None
    pairs: pd.DataFrame | None = None


def compare_survival(
    clusters: ArrayLike,
    time: ArrayLike,
    event: ArrayLike,
    *,
    covariates: pd.DataFrame | None = None,
    random_state: Any = 0,
    reference: Any = None,
) -> Survival:
    """Kaplan-Meier curves, the log-rank test and hazard ratios of the clusters.

    Ties are handled by Efron's method. Give each patient once.

    Parameters
    ----------
    clusters
        Each sample's cluster.
    time
        The time of its event, or of the end of its follow-up. A Series is matched to a Series of
        clusters by id. NaN leaves a sample out.
    event
        1 if the event happened at `time`, and 0 if the sample was censored. Ids and NaN are treated
        as for `time`.
    covariates
        What to adjust for, such as age and stage, matched likewise. Numbers have a linear effect,
        and any other column is a category.
    random_state
        Seeds the permutations.
    reference
        The cluster that the others are compared with. By default, the largest that has an event.

    Examples
    --------
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> compare_survival([1, 1, 1, 1, 2, 2, 2, 2], months, died).table["events"].tolist()
    [3, 2]
    """
    labels, times, events, known = complete_cases(clusters, time, event)
    names, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    n_events = np.bincount(groups, events).astype(int)
    rng = random_generator(random_state)
    statistic, freedom, p_value, permuted = log_rank(groups, times, events, rng)
    curves = [_kaplan_meier(times[groups == k], events[groups == k]) for k in range(len(names))]
    table = pd.DataFrame(
        {"size": sizes, "events": n_events, "median": [_median(curve) for curve in curves]},
        index=pd.Index(names, name="cluster"),
    )
    terms = pd.DataFrame({CLUSTER: pd.Categorical(labels)})
    references = {CLUSTER: reference_cluster(labels, events, reference)}
    table[HAZARD_COLUMNS] = Cox.fit(terms, times, events, references).table.to_numpy()
    stacked = pd.concat(curves, keys=names.tolist(), names=["cluster"]).reset_index("time")
    adjusted = None
    if covariates is not None:
        given = aligned(covariates, clusters if has_index(clusters) else time, "covariates")
        if len(given) != len(known):
            raise ValueError(f"covariates has {len(given)} rows for {len(known)} samples.")
        given = pd.DataFrame(given)[known].reset_index(drop=True)
        adjusted = _adjust(terms, survival_covariates(given, events), times, events, references)
    test, follow_up = (statistic, freedom, p_value), _median(_kaplan_meier(times, ~events))
    pairs = _pairwise(labels, times, events, rng) if len(names) > 2 else None
    return Survival(
        table, stacked, references[CLUSTER], *test, follow_up, permuted, adjusted, pairs
    )


def reference_cluster(labels: Any, events: Mask, asked: Any) -> Any:
    with_events = pd.Series(labels).value_counts().sort_index().loc[np.unique(labels[events])]
    if asked is not None and asked not in with_events.index:
        raise ValueError(
            f"The reference, cluster {asked}, has no event to compare the others with."
        )
    return with_events.index.tolist()[with_events.argmax()] if asked is None else asked


def _pairwise(labels: Any, times: Floats, events: Mask, rng: np.random.Generator) -> pd.DataFrame:
    p_values = {}
    for pair in combinations(np.unique(labels).tolist(), 2):
        rows, p_values[pair] = np.isin(labels, pair), np.nan
        with suppress(ValueError):  # nothing to compare
            groups = (labels[rows] == pair[1]).astype(np.intp)
            p_values[pair] = log_rank(groups, times[rows], events[rows], rng)[2]
    table = pd.Series(p_values).rename_axis(["first", "second"]).to_frame("p_value")
    tested = table["p_value"].dropna()
    return table.assign(fdr=pd.Series(false_discovery_control(tested), tested.index))


def survival_covariates(covariates: pd.DataFrame, events: Mask) -> pd.DataFrame:
    """The rows that have every covariate, as numbers and categories, checked for Cox's model."""
    frame = covariates.infer_objects().replace([np.inf, -np.inf], np.nan)
    complete = frame.notna().all(axis=1).to_numpy()
    frame, n_events = frame[complete], int(events[complete].sum())
    if not n_events:
        emptiest = covariates.count().idxmin()
        raise ValueError(f"No sample with an event has every covariate; most lack {emptiest!r}.")
    frame = frame.astype({n: "category" for n, c in frame.items() if c.dtype.kind not in "iuf"})
    for name, column in frame.items():
        if column.nunique() < 2:
            raise ValueError(f"The covariate {name!r} is constant among the samples compared.")
        if column.dtype.name == "category" and column.nunique() > n_events:
            raise ValueError(
                f"The covariate {name!r} has {column.nunique():,} levels for {n_events:,} events. "
                "Merge some levels, or give it as a number."
            )
    return frame.rename(columns={CLUSTER: f"{CLUSTER} (given)"})


def _adjust(
    clusters: pd.DataFrame,
    covariates: pd.DataFrame,
    times: Floats,
    events: Mask,
    references: dict[str, Any],
) -> AdjustedSurvival:
    terms = clusters.join(covariates, how="inner")
    times, events = times[terms.index], events[terms.index]
    if references[CLUSTER] not in set(terms[CLUSTER][events]) or terms[CLUSTER].nunique() < 2:
        raise ValueError("Too few clusters have samples with every covariate and an event.")
    without, full = (Cox.fit(some, times, events, references) for some in (covariates, terms))
    if full.n_parameters >= events.sum():
        raise ValueError(
            f"{events.sum():,} events are too few to estimate {full.n_parameters:,} hazard ratios."
        )
    statistic = _likelihood_ratio(full, without)
    freedom = full.n_parameters - without.n_parameters
    curve = _kaplan_meier(times, events)["survival"]
    each, overall = full.proportionality(
        times, events, 1 - curve.shift(fill_value=1.0).reindex(times).to_numpy()
    )
    table = full.table.rename_axis(["term", "level"]).reset_index()
    table["proportional_p_value"] = table["term"].map(each)
    test = statistic, freedom, float(chi2.sf(statistic, freedom))
    return AdjustedSurvival(table.set_index("term"), *test, overall, len(times), int(events.sum()))


def _likelihood_ratio(full: Cox, reduced: Cox) -> float:
    return max(2 * (full.log_likelihood - reduced.log_likelihood), 0.0)


def complete_cases(
    clusters: ArrayLike, time: ArrayLike, event: ArrayLike
) -> tuple[Any, Floats, Mask, Mask]:
    if has_index(clusters):
        time, event = aligned(time, clusters, "time"), aligned(event, clusters, "event")
    elif not np.array_equal(_floats(aligned(event, time, "event")), _floats(event), equal_nan=True):
        raise ValueError(
            "time and event are in different orders, and clusters has no ids to say which it "
            "follows. Give clusters as a Series."
        )
    labels = np.asarray(clusters)
    times, events = _floats(time), _floats(event)
    if not len(labels) == len(times) == len(events):
        raise ValueError("Each sample needs one cluster, one time and one event.")
    if (times < 0).any() or np.isinf(times).any():
        raise ValueError("Survival times must be finite and not negative.")
    known = ~np.isnan(times) & ~np.isnan(events)
    if not np.isin(events[known], (0, 1)).all():
        raise ValueError("An event must be 1 (it happened) or 0 (censored).")
    if not events[known].any():
        raise ValueError("No sample with a time has an event, so there is nothing to compare.")
    return labels[known], times[known], events[known] == 1, known


def _floats(values: Any) -> Floats:
    return pd.Series(values).astype("Float64").to_numpy(np.float64, na_value=np.nan)


def log_rank(
    groups: Integers, times: Floats, events: Mask, rng: np.random.Generator
) -> tuple[float, int, float, bool]:
    """The statistic, its degrees of freedom, the p-value, and whether that is by permutation."""
    from statsmodels.duration.survfunc import survdiff  # slow to import

    # As in R, a cluster that has left before the first event takes no part.
    present = np.unique(groups[times >= times[events].min()])
    if len(present) < 2:
        raise ValueError("Fewer than two clusters have samples at risk at the time of an event.")
    rows = np.isin(groups, present)
    try:
        statistic, _ = survdiff(times[rows], events[rows].astype(int), groups[rows])
    except np.linalg.LinAlgError:
        raise ValueError("There are too few distinct times to compare the clusters.") from None
    freedom, permuted = len(present) - 1, np.bincount(groups).min() * events.mean() < FEW_EVENTS
    p = _permuted_log_rank(groups, times, events, rng) if permuted else chi2.sf(statistic, freedom)
    return float(statistic), freedom, float(p), bool(permuted)


def _permuted_log_rank(
    groups: Integers, times: Floats, events: Mask, rng: np.random.Generator
) -> float:
    """Permute each sample's observed minus expected events (Peto's scores) among the clusters."""
    curve = _kaplan_meier(times, events)
    hazard: Floats = (curve["events"] / curve["at_risk"]).cumsum().reindex(times).to_numpy()
    scores = events - hazard
    members = (groups[:, None] == np.unique(groups)) / np.sqrt(np.bincount(groups))

    def between(scores: Floats) -> Floats:
        return np.asarray(np.square(scores @ members).sum(axis=-1))

    return permutation_p_value(
        float(between(scores)), lambda n: between(rng.permuted(np.tile(scores, (n, 1)), axis=1))
    )


def _kaplan_meier(times: Floats, events: Mask) -> pd.DataFrame:
    from statsmodels.duration.survfunc import SurvfuncRight

    curve = pd.DataFrame({"events": events, "censored": ~events}).groupby(times).sum()
    curve.insert(0, "at_risk", curve.sum(axis=1).iloc[::-1].cumsum())
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = SurvfuncRight(times, events.astype(int))
    passed = np.searchsorted(estimate.surv_times, curve.index, side="right")
    return curve.assign(survival=np.r_[1, estimate.surv_prob][passed]).rename_axis("time")


def _median(curve: pd.DataFrame) -> float:
    """Where the curve is flat at one half, the middle of that stretch up to the next event."""
    reached, passed = (curve.index[curve["survival"] <= 0.5 + slack] for slack in (1e-9, -1e-9))
    if not len(reached):
        return np.nan
    return float(reached[0] + (passed if len(passed) else reached)[0]) / 2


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
        The names of the covariates that every ratio is adjusted for.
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
    others = others.reset_index(drop=True)
    references = {CLUSTER: reference_cluster(labels, events, reference)}
    strata, distinct = pd.factorize(names)

    def model(groups: Any, references: dict[str, Any]) -> Cox:
        terms = others if groups is None else others.assign(**{CLUSTER: pd.Categorical(groups)})
        return Cox.fit(terms, times, events, references, strata)

    pooled, K = model(labels, references), len(np.unique(labels))
    cells = pd.factorize(pd.MultiIndex.from_arrays([strata, labels]))[0]
    informative = np.isin(strata, strata[events])
    n_cells, n_clusters = len(set(cells[informative])), len(set(labels[informative]))
    freedom = n_cells - len(set(strata[events])) - n_clusters + 1
    statistic = _likelihood_ratio(model(cells, {}), pooled) if freedom > 0 else 0.0
    terms = others.assign(**{CLUSTER: labels})
    ratios = {}
    for name in distinct:
        own = names == name
        ratios[name] = _ratios_in_cohort(terms[own], times[own], events[own], references)
    ratios[POOLED] = pd.DataFrame(pooled.table.loc[CLUSTER])
    table = pd.concat(ratios, names=["cohort", CLUSTER])
    patients = pd.DataFrame({"cohort": names.tolist(), CLUSTER: labels, "events": events})
    counts = pd.concat([patients, patients.assign(cohort=POOLED)])
    table = table.join(counts.groupby(["cohort", CLUSTER])["events"].agg(size="size", events="sum"))
    p_value = float(chi2.sf(_likelihood_ratio(pooled, model(None, {})), K - 1))
    heterogeneity = statistic, freedom, float(chi2.sf(statistic, freedom))
    return PooledSurvival(table, references[CLUSTER], p_value, *heterogeneity, list(others.columns))


def _ratios_in_cohort(
    terms: pd.DataFrame, times: Floats, events: Mask, references: dict[str, Any]
) -> pd.DataFrame:
    """The clusters' ratios in one cohort, or NaN if it has too few events for them."""
    clusters = terms[CLUSTER]
    if references[CLUSTER] in set(clusters[events]) and clusters.nunique() > 1:
        varying = terms.loc[:, terms.nunique() > 1].astype({CLUSTER: "category"})
        with suppress(ValueError):
            return pd.DataFrame(Cox.fit(varying, times, events, references).table.loc[CLUSTER])
    return pd.DataFrame(np.nan, np.unique(clusters), HAZARD_COLUMNS)
