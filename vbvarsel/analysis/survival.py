"""Survival by cluster: Kaplan-Meier curves, the log-rank test and Cox's hazard ratios."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components
from scipy.stats import chi2

from vbvarsel.analysis.alignment import aligned, has_index
from vbvarsel.arrays import Floats, Integers, Mask

HAZARD_COLUMNS = ["hazard_ratio", "lower", "upper", "p_value"]


@dataclass(frozen=True)
class Survival:
    """The comparison of the samples that have both a time and an outcome.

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
    """

    table: pd.DataFrame
    curves: pd.DataFrame
    reference: Any
    statistic: float
    degrees_of_freedom: int
    p_value: float
    follow_up: float


def compare_survival(clusters: ArrayLike, time: ArrayLike, event: ArrayLike) -> Survival:
    """Kaplan-Meier curves, the log-rank test and hazard ratios of the clusters.

    The reference is the largest cluster that has an event. Ties are handled by Efron's method.

    Parameters
    ----------
    clusters
        Each sample's cluster.
    time
        The time of its event, or of the end of its follow-up. A Series is matched to a Series of
        clusters by id. NaN leaves a sample out.
    event
        1 where it happened at `time`, and 0 where follow-up ended. Matched and left out likewise.

    Examples
    --------
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> compare_survival([1, 1, 1, 1, 2, 2, 2, 2], months, died).table["events"].tolist()
    [3, 2]
    """
    labels, times, events = _complete(clusters, time, event)
    names, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    n_events = np.bincount(groups, events).astype(int)
    reference = int(np.argmax(sizes * (n_events > 0)))
    statistic, freedom = _log_rank(groups, times, events)
    curves = [_kaplan_meier(times[groups == k], events[groups == k]) for k in range(len(names))]
    table = pd.DataFrame(
        {"size": sizes, "events": n_events, "median": [_median(curve) for curve in curves]},
        index=pd.Index(names, name="cluster"),
    )
    table[HAZARD_COLUMNS] = _hazard_ratios(groups, times, events, reference)
    stacked = pd.concat(curves, keys=names.tolist(), names=["cluster"]).reset_index("time")
    p_value = float(chi2.sf(statistic, freedom))
    test, follow_up = (statistic, freedom, p_value), _median(_kaplan_meier(times, ~events))
    return Survival(table, stacked, names.tolist()[reference], *test, follow_up)


def _complete(clusters: ArrayLike, time: ArrayLike, event: ArrayLike) -> tuple[Any, Floats, Mask]:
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
    return labels[known], times[known], events[known] == 1


def _floats(values: Any) -> Floats:
    return pd.Series(values).astype("Float64").to_numpy(np.float64, na_value=np.nan)


def _log_rank(groups: Integers, times: Floats, events: Mask) -> tuple[float, int]:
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
    return float(statistic), len(present) - 1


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


def _hazard_ratios(groups: Integers, times: Floats, events: Mask, reference: int) -> Floats:
    from statsmodels.duration.hazard_regression import PHReg

    K = groups.max() + 1
    table = np.full((K, len(HAZARD_COLUMNS)), np.nan)
    table[reference, 0] = 1
    # A ratio is finite if each cluster, directly or through others, has an event while the other
    # is at risk. Leaving out the rest is the limit that the full fit would creep towards.
    first_event, last_seen = np.full(K, np.inf), np.zeros(K)
    np.minimum.at(first_event, groups[events], times[events])
    np.maximum.at(last_seen, groups, times)
    _, component = connected_components(first_event[:, None] <= last_seen, connection="strong")
    linked = component == component[reference]
    others, rows = np.flatnonzero(linked & (np.arange(K) != reference)), linked[groups]
    if len(others):
        design = (groups[rows, None] == others).astype(np.float64)
        # Only the order of the times matters, and ranks keep an event at time 0 in the fit.
        ranks = np.unique(times[rows], return_inverse=True)[1] + 1.0
        model = PHReg(ranks, design, status=events[rows].astype(int), ties="efron")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fit = model.fit()
            if not np.isfinite(fit.bse).all():  # Newton's first step can overshoot a huge ratio
                fit = model.fit(method="bfgs", gtol=1e-9, maxiter=1000)
            table[others] = np.c_[np.exp(fit.params), np.exp(fit.conf_int()), fit.pvalues]
    return table
