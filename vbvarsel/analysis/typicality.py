"""How far to trust a sample's cluster: its probability, and whether the sample is atypical."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit
from scipy.stats import binom
from sklearn.covariance import ledoit_wolf_shrinkage
from sklearn.linear_model import LogisticRegression

from vbvarsel._helpers.arrays import Floats, Integers, Mask, check_number, random_generator
from vbvarsel.analysis.moments import Moments, checked, columns_of, folds
from vbvarsel.analysis.normalisation import normal_scores, quantiles_of
from vbvarsel.analysis.stability import Stability

MAX_LEAD = 1e12
MAX_VARIABLES = 250
MAX_QUANTILES = 200
MIN_SHRINKAGE = 0.05  # of the pooled covariance towards its diagonal
POOLED_WEIGHT = 2  # in a cluster's own covariance, in samples per variable
PRIOR_SAMPLES = 5  # the weight of all samples in a cluster's usual scores
BUDGET = np.array([0.8, 0.1, 0.1])  # each score's share of the false-positive rate
CONFIDENCE = 0.9  # that the false-positive rate is no higher than stated


@dataclass(frozen=True)
class Calibration:
    """Probabilities that say how often a sample stays in its cluster when the fit is repeated.

    A mixture treats its variables as independent evidence, so its own probabilities are nearly all
    1, but their order is still informative. A sample's lead is the model's log odds of its best
    cluster against the second best. In each cluster, the log odds of staying are `intercepts` +
    `slopes` * ln(1 + lead), with the lead capped at `leads`, the largest seen there.
    """

    intercepts: Floats
    slopes: Floats
    leads: Floats

    def probability(self, log_proba: Floats) -> Floats:
        """The calibrated probability of the best cluster in each row of `predict_log_proba`."""
        k = log_proba.argmax(axis=1)
        lead = np.minimum(_lead(log_proba), self.leads[k])
        return np.asarray(expit(self.intercepts[k] + self.slopes[k] * np.log1p(lead)))


def calibrate(log_proba: Floats, stability: Stability) -> Calibration:
    """Learn how often a sample stays in its cluster, given the model's own probability.

    Parameters
    ----------
    log_proba
        `predict_log_proba` of the fitted samples, in their order.
    stability
        The refits of the same estimator, from `assess_stability`.
    """
    n, K = log_proba.shape
    if K < 2:
        raise ValueError("Probabilities can be calibrated only for two clusters or more.")
    labels, lead = log_proba.argmax(axis=1), _lead(log_proba)
    leads = np.zeros(K)
    np.maximum.at(leads, labels, lead)
    x, member = np.log1p(lead), np.eye(K)[labels]
    centre = x.mean()
    # A shared line, and each cluster's departure from it, which the penalty keeps small.
    design = np.column_stack([3 * (x - centre), member, member * (x - centre)[:, None]])
    stayed, drawn = stability.stays(labels), (stability.labels >= 0).sum(axis=0)
    # Half a sample on each side, so that refits that all agree do not promise certainty.
    weights = np.r_[stayed, drawn - stayed] + 0.5 * max(drawn.mean(), 1) / n
    outcomes = np.repeat([1, 0], n)
    fit = LogisticRegression(solver="newton-cholesky")
    fit.fit(np.tile(design, (2, 1)), outcomes, weights)
    shared, offsets, tilts = np.split(fit.coef_[0], [1, K + 1])
    slopes = np.maximum(3 * shared + tilts, 0)
    # Where a falling line was made flat, it keeps its height at the cluster's centre.
    middle = member.T @ x / np.maximum(member.sum(axis=0), 1)
    height = fit.intercept_[0] + offsets + (3 * shared + tilts) * (middle - centre)
    return Calibration(height - slopes * middle, slopes, leads)


def _lead(log_proba: Floats) -> Floats:
    second, best = np.sort(log_proba, axis=1)[:, -2:].T
    return np.asarray(np.minimum(best - second, MAX_LEAD))


@dataclass(frozen=True)
class ClusterShapes:
    """Gaussians on the variables' normal scores: one for each cluster, and one for the cohort.

    `pooled`, `own` and `cohort` are precision matrices: within clusters, of each, and of the whole.
    `centres` and `spread` describe the clusters in the values themselves.
    """

    variables: list[Any]
    quantiles: Floats
    means: Floats
    pooled: Floats
    own: Floats
    cohort: Floats
    centres: Floats
    spread: Floats

    def scores(self, data: ArrayLike | pd.DataFrame) -> tuple[Integers, Floats]:
        """Each sample's nearest cluster, and three scores that are high if it is atypical.

        With d its squared Mahalanobis distance from that cluster, they are: d minus its distance
        from the cohort as a single Gaussian (the relative Mahalanobis distance); d against the
        distance that it would have if variables were unrelated; and its plain distance in the
        values, since ranks hide how wide a gap is. They are NaN for a sample without any value.
        """
        X = columns_of(data, self.variables)
        z = normal_scores(X, self.quantiles)
        to_each = _distances(z, self.means, self.pooled)
        nearest, d = to_each.argmin(axis=1), np.empty(len(z))
        for k in np.unique(nearest):
            d[nearest == k] = _distances(z[nearest == k], self.means[[k]], self.own[k])[:, 0]
        to_cohort = _distances(z, np.zeros((1, z.shape[1])), self.cohort)[:, 0]
        unrelated = np.nansum(z**2, axis=1)
        plain = np.min([np.nansum(((X - c) / self.spread) ** 2, axis=1) for c in self.centres], 0)
        n_seen = (~np.isnan(z)).sum(axis=1).astype(np.float64)
        n_seen[n_seen == 0] = np.nan
        scores = (d - to_cohort) / n_seen, np.log((d + 1) / (unrelated + 1)), plain / n_seen
        return nearest, np.column_stack(scores)


@dataclass(frozen=True)
class Typicality:
    """A rule that finds atypical samples: those that resemble none of the clusters.

    `profiles` gives each sample three scores against its nearest cluster. `usual` has their typical
    values in each cluster, and `allowed` the excess beyond which a sample is atypical.
    """

    profiles: ClusterShapes
    usual: Floats
    allowed: Floats

    def strangeness(self, data: ArrayLike | pd.DataFrame) -> Floats:
        """About 0 for a usual member of a cluster, and above 1 for an atypical sample."""
        nearest, scores = self.profiles.scores(data)
        return np.asarray(((scores - self.usual[nearest]) / self.allowed).max(axis=1))

    def atypical(self, data: ArrayLike | pd.DataFrame) -> Mask:
        """Whether each sample is atypical."""
        return self.strangeness(data) > 1


def learn_typicality(
    data: ArrayLike | pd.DataFrame,
    clusters: ArrayLike,
    *,
    rate: float = 0.05,
    random_state: Any = 0,
) -> Typicality:
    """Set the limits so that at most `rate` of new samples like these are called atypical.

    The limits are cross-validated: each sample is scored by a model, and a choice of variables,
    made without it. With fewer than 1 / `rate` samples the rate cannot be guaranteed, and the most
    atypical of them sets the limit.

    Parameters
    ----------
    data
        Samples x variables.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    rate
        The largest share of ordinary samples to call atypical.
    random_state
        Seeds the folds.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> rng, clusters = np.random.default_rng(0), np.repeat([1, 2], 30)
    >>> data = pd.DataFrame(rng.normal(size=(60, 8))).add_prefix("g")
    >>> data["g0"] += 8 * (clusters == 1)
    >>> learn_typicality(data, clusters).atypical(data[:2] + 30).tolist()
    [True, True]
    """
    frame, labels = checked(data, clusters)
    check_number("rate", rate, 0, inclusive=False, maximum=1)
    names, groups = np.unique(labels, return_inverse=True)
    X, n = frame.to_numpy(), len(frame)
    moments = Moments.of(X, groups, len(names))
    nearest, scores = np.zeros(n, dtype=np.intp), np.full((n, len(BUDGET)), np.nan)
    for held_out in folds(groups, random_generator(random_state)):
        columns = moments.without(X, groups, held_out).best(MAX_VARIABLES)
        if len(columns):
            part = frame.iloc[:, columns]
            profiles = _profiles(part[~held_out], groups[~held_out], len(names))
            nearest[held_out], scores[held_out] = profiles.scores(part[held_out])
    scored = ~np.isnan(scores).any(axis=1)
    if not scored.any():
        raise ValueError("No variable varies in enough samples to say which are typical.")
    profiles = _profiles(frame.iloc[:, moments.best(MAX_VARIABLES)], groups, len(names))
    return Typicality(profiles, *_limits(nearest[scored], scores[scored], len(names), rate))


def _limits(nearest: Integers, scores: Floats, K: int, rate: float) -> tuple[Floats, Floats]:
    usual = np.tile(np.median(scores, axis=0), (K, 1))
    for k, size in zip(*np.unique(nearest, return_counts=True), strict=True):
        own = np.median(scores[nearest == k], axis=0)
        usual[k] += size / (size + PRIOR_SAMPLES) * (own - usual[k])
    excess = scores - usual[nearest]
    tails = [np.quantile(x, 1 - rate * share) for x, share in zip(excess.T, BUDGET, strict=True)]
    allowed = np.maximum(tails, 1e-6)
    strangeness = np.sort((excess / allowed).max(axis=1))
    position = min(int(binom.ppf(CONFIDENCE, len(scores), 1 - rate)), len(scores) - 1)
    return usual, allowed * max(strangeness[position], 1e-6)


def _profiles(data: pd.DataFrame, groups: Integers, K: int) -> ClusterShapes:
    quantiles = quantiles_of(data.to_numpy(), MAX_QUANTILES)
    z = normal_scores(data.to_numpy(), quantiles)
    moments = Moments.of(z, groups, K)
    means, spread = moments.means, np.sqrt(np.minimum(moments.within, 1))
    residuals = np.nan_to_num(z - means[groups])
    n, p = z.shape
    shrinkage = max(ledoit_wolf_shrinkage(residuals / spread, assume_centered=True), MIN_SHRINKAGE)
    pooled = (1 - shrinkage) * residuals.T @ residuals / n
    np.fill_diagonal(pooled, np.maximum(spread**2, np.diag(pooled) / (1 - 0.99 * shrinkage)))
    own, weight = np.empty((K, p, p), dtype=np.float32), POOLED_WEIGHT * p
    for k in range(K):
        members = residuals[groups == k]
        own[k] = np.linalg.inv((members.T @ members + weight * pooled) / (len(members) + weight))
    cohort = pooled + means.T * np.bincount(groups, minlength=K) @ means / n
    values = Moments.of(data.to_numpy(), groups, K)
    precisions = np.linalg.inv(pooled), own, np.linalg.inv(cohort)
    plain = values.means, np.sqrt(values.within)
    return ClusterShapes(data.columns.tolist(), quantiles, means, *precisions, *plain)


def _distances(z: Floats, means: Floats, precision: Floats) -> Floats:
    """Samples x means: squared Mahalanobis distances, over the variables that a sample has."""
    missing, z = np.isnan(z), np.nan_to_num(z)
    zP, mP = z @ precision, means @ precision
    squares = (zP * z).sum(axis=1)[:, None] - 2 * zP @ means.T + (mP * means).sum(axis=1)
    incomplete = np.flatnonzero(missing.any(axis=1))
    patterns, pattern_of = np.unique(missing[incomplete], axis=0, return_inverse=True)
    for i, absent in enumerate(patterns):
        # The marginal distance is the least that any values in the missing cells would give.
        rows = incomplete[pattern_of == i]
        slope = zP[rows][:, None, absent] - mP[:, absent]
        inverse = np.linalg.inv(precision[np.ix_(absent, absent)].astype(np.float64))
        squares[rows] -= (slope @ inverse * slope).sum(axis=2)
    return np.asarray(np.maximum(squares, 0))
