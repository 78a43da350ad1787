"""A short list of variables that assigns samples to the same clusters as the whole fit."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax

from vbvarsel._helpers.arrays import Floats, Integers, check_integer, random_generator
from vbvarsel._helpers.names import match_names
from vbvarsel.analysis.moments import Moments, as_frame, checked, columns_of, folds, indicators

PER_CLUSTER = 10
CANDIDATES = 1000
PAIRS = 40  # of clusters: the most confusable decide the next variable
PRIOR_SAMPLES = 100  # the weight of "no correlation" in the covariance within clusters
TOLERANCE = 0.01  # the agreement that may be lost for a shorter list
PREDICTIONS, MAX_REPEATS = 400, 4  # a small cohort is cross-validated repeatedly


@dataclass(frozen=True)
class Signature:
    """A linear discriminant rule on a few variables, in the order in which they were chosen.

    Attributes
    ----------
    terms, clusters
        The names of the columns and of the rows of `means`. A term is a variable, or one category
        of a variable.
    sources
        The variable of each term.
    means, covariance, shares
        The clusters' means, the covariance within them, and their shares of the samples.
    curve
        For lists of 1, 2, ... variables, the share of held-out samples assigned to their own
        cluster.
    recall
        That share for each cluster, at the chosen length.
    temperature
        What the log odds are divided by, so that the probabilities are calibrated on held-out
        samples.
    """

    terms: list[Any]
    sources: list[Any]
    clusters: Integers
    means: Floats
    covariance: Floats
    shares: Floats
    curve: Floats
    recall: Floats
    temperature: float

    @property
    def variables(self) -> list[Any]:
        """The variables to measure, in the order in which they were chosen."""
        return list(dict.fromkeys(self.sources))

    @property
    def agreement(self) -> float:
        """The share of held-out samples that the signature assigns to their own cluster."""
        return float(self.curve[len(self.terms) - 1])

    @property
    def table(self) -> pd.DataFrame:
        """Each variable's highest and lowest cluster, and the agreement of the list up to it."""
        table = {
            "rank": np.arange(len(self.terms)) + 1,
            "highest_in": self.clusters[self.means.argmax(axis=0)],
            "lowest_in": self.clusters[self.means.argmin(axis=0)],
            "agreement": self.curve[: len(self.terms)],
        }
        frame = pd.DataFrame(table, index=pd.Index(self.sources, name="variable"))
        return frame if self.terms == self.sources else frame.assign(term=self.terms)

    def predict_proba(self, data: ArrayLike | pd.DataFrame) -> Floats:
        """Samples x `clusters`. A variable that is absent or missing is left out of the rule."""
        frame = as_frame(data)
        matches = match_names(self.variables, frame.columns)
        if matches.unclear:
            warnings.warn(matches.doubt(), stacklevel=2)
        if not matches.is_exact:
            warnings.warn(f"Matched the variables: {matches.describe()}.", stacklevel=2)
            frame = frame.rename(columns={new: name for name, new in matches.found.items()})
        X = columns_of(frame, self.terms)
        centre = self.shares @ self.means
        scores = np.tile(np.log(self.shares), (len(X), 1))
        patterns, pattern_of = np.unique(~np.isnan(X), axis=0, return_inverse=True)
        for i, seen in enumerate(patterns):
            rows, means = pattern_of == i, (self.means - centre)[:, seen]
            weights = np.linalg.solve(self.covariance[np.ix_(seen, seen)], means.T)
            scores[rows] += (X[rows] - centre)[:, seen] @ weights - (means * weights.T).sum(1) / 2
        return np.asarray(softmax(scores / self.temperature, axis=1))

    def predict(self, data: ArrayLike | pd.DataFrame) -> Integers:
        """Each sample's most probable cluster."""
        return np.asarray(self.clusters[self.predict_proba(data).argmax(axis=1)])


def find_signature(
    data: ArrayLike | pd.DataFrame,
    clusters: ArrayLike,
    *,
    max_length: int | None = None,
    random_state: Any = 0,
) -> Signature:
    """The shortest list whose cross-validated agreement with `clusters` is close to the best.

    Each step adds the variable that best separates the clusters still confused, given those
    chosen so far, so one that repeats another is left out. The choice is made anew in each fold.

    Parameters
    ----------
    data
        Samples x variables.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    max_length
        The largest number of variables to try. The default is 10 per cluster.
    random_state
        Seeds the folds.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> rng, clusters = np.random.default_rng(0), np.repeat([1, 2], 30)
    >>> data = pd.DataFrame(rng.normal(size=(60, 8))).add_prefix("g")
    >>> data["g0"] += 8 * (clusters == 1)
    >>> list(find_signature(data, clusters).variables)
    ['g0']
    """
    frame, labels = checked(data, clusters)
    names, groups = np.unique(labels, return_inverse=True)
    if len(names) < 2:
        raise ValueError("A signature needs at least two clusters.")
    limit = PER_CLUSTER * len(names) if max_length is None else max_length
    check_integer("max_length", limit, 1)
    X, rng = frame.to_numpy(), random_generator(random_state)
    moments = Moments.of(X, groups, len(names))
    rule = _Rule.choose(X, groups, moments, limit)
    if not len(rule.columns):
        raise ValueError("A signature needs a variable that is not constant.")

    repeats = min(ceil(PREDICTIONS / len(X)), MAX_REPEATS)
    hits, trials = np.zeros((len(X), len(rule.columns))), []
    for held_out in (fold for _ in range(repeats) for fold in folds(groups, rng)):
        others = np.where(held_out, -1, groups), moments.without(X, groups, held_out)
        trials.append((trial := _Rule.choose(X, *others, limit), held_out))
        for j, scores in enumerate(trial.scores(X[held_out], hits.shape[1])):
            hits[held_out, j] += (scores.argmax(axis=1) == groups[held_out]) / repeats
    curve = hits.mean(axis=0).round(12)
    n = int(np.argmax(curve >= curve.max() - TOLERANCE)) + 1
    scores = np.vstack([list(trial.scores(X[rows], n))[-1] for trial, rows in trials])
    factor = rule.factor[:n, :n]
    terms, categories = frame.columns[rule.columns[:n]].tolist(), indicators(as_frame(data))
    return Signature(
        terms=terms,
        sources=[categories.get(term, [term])[0] for term in terms],
        clusters=names,
        means=rule.means[:, :n],
        covariance=factor @ factor.T,
        shares=rule.shares,
        curve=curve,
        recall=np.bincount(groups, hits[:, n - 1]) / np.bincount(groups),
        temperature=_temperature(scores, np.concatenate([groups[rows] for _, rows in trials])),
    )


@dataclass(frozen=True)
class _Rule:
    columns: Integers
    means: Floats
    factor: Floats  # Cholesky's, of the covariance within clusters
    shares: Floats

    @classmethod
    def choose(cls, X: Floats, groups: Integers, moments: Moments, length: int) -> "_Rule":
        """Forward selection on the samples whose group is not -1."""
        columns = moments.best(max(CANDIDATES, length))
        candidates = moments.take(columns)
        means, scale = candidates.means, np.sqrt(candidates.within)
        rows = np.flatnonzero(groups >= 0)
        shares = np.bincount(groups[rows], minlength=len(means)) / len(rows)
        residuals = np.nan_to_num((X[np.ix_(rows, columns)] - means[groups[rows]]) / scale)
        residuals /= np.sqrt(len(rows) + PRIOR_SAMPLES)
        correlation = residuals.T @ residuals
        np.fill_diagonal(correlation, 1)
        order, factor = _forward(means / scale, correlation, shares, min(length, len(columns)))
        return cls(columns[order], means[:, order], scale[order, None] * factor, shares)

    def scores(self, X: Floats, max_length: int) -> Iterator[Floats]:
        """The log odds, samples x groups, that the first 1, 2, ... variables give."""
        centre = self.shares @ self.means
        values = np.nan_to_num(X[:, self.columns] - centre)
        z = solve_triangular(self.factor, values.T, lower=True)
        m = solve_triangular(self.factor, (self.means - centre).T, lower=True)
        with np.errstate(divide="ignore"):  # a cluster of one sample can be held out whole
            scores = np.tile(np.log(self.shares), (len(X), 1))
        for j in range(max_length):
            if j < len(z):
                scores = scores + np.outer(z[j], m[j]) - m[j] ** 2 / 2
            yield scores


def _temperature(scores: Floats, groups: Integers) -> float:
    """What to divide the log odds by, so that they suit the held-out samples."""
    rows = np.flatnonzero(np.isfinite(scores[np.arange(len(groups)), groups]))

    def loss(T: float) -> float:
        log_proba = log_softmax(scores[rows] / T, axis=1)
        return float(-log_proba[np.arange(len(rows)), groups[rows]].sum())

    return float(minimize_scalar(loss, bounds=(1, 100), method="bounded").x)


def _forward(
    means: Floats, correlation: Floats, shares: Floats, length: int
) -> tuple[Integers, Floats]:
    """Lower the Bhattacharyya bound on the error, sum sqrt(p_k p_l) exp(-D_kl^2 / 8), greedily."""
    first, second = np.triu_indices(len(means), 1)
    error = np.sqrt(shares[first] * shares[second])
    means, variance = means.copy(), np.ones(len(correlation))  # both given the chosen variables
    factor = np.zeros((length, len(correlation)))
    order = np.empty(length, dtype=np.intp)
    for step in range(length):
        pairs = np.argsort(-error, kind="stable")[:PAIRS]
        added = (means[first[pairs]] - means[second[pairs]]) ** 2 / variance
        gain = error[pairs] @ -np.expm1(-added / 8)
        gain[order[:step]] = -1
        order[step] = j = gain.argmax()
        root = np.sqrt(variance[j])
        whitened = means[:, j] / root
        error *= np.exp(-np.minimum((whitened[first] - whitened[second]) ** 2 / 8, 100))
        error /= max(error.max(), 1e-300)
        factor[step] = (correlation[j] - factor[:step, j] @ factor[:step]) / root
        means -= np.outer(whitened, factor[step])
        variance = np.maximum(variance - factor[step] ** 2, 1e-12)
    return order, np.tril(factor[:, order].T)
