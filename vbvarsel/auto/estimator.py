"""The scikit-learn estimator."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.choice import choose
from vbvarsel.auto.model import Fit, Parameters, null_log_likelihood, null_offset
from vbvarsel.auto.scores import Scores, column_quantiles, normal_scores, varying_columns
from vbvarsel.auto.search import Search
from vbvarsel.base import SelectingMixture
from vbvarsel.checks import check_integer, random_generator

SEARCH_SAMPLES = 10_000  # the search sees at most this many; the chosen fit sees all
FLOAT64_CELLS = 2**19  # larger data are held in float32
PREDICTION_CELLS = 2**23  # scored at a time
FINAL_ITERATIONS = 200


@dataclass(frozen=True)
class Candidate:
    """The best fit found with one number of clusters.

    `redundancy` is how many times over its selected variables can count the same evidence. Where
    that is well above 1, `elbo` goes on rising past the number of clusters chosen.
    """

    elbo: float
    labels: Integers
    selected: Mask
    redundancy: float


class AutoVBVarSel(SelectingMixture):
    """Cluster samples and select variables, with nothing to tune.

    Only each variable's ranks are used, and missing cells (NaN) are left out of the likelihood.
    Data without structure give one cluster and no selected variable. See docs/auto.md.

    Parameters
    ----------
    max_clusters
        The most clusters to try. Ending there raises a `ConvergenceWarning`.
    n_clusters
        The number of clusters, if known. It may exceed `max_clusters`.
    random_state
        Draws the samples that the search sees when there are over 10,000. Nothing else is random.

    Attributes
    ----------
    labels_, responsibilities_, n_clusters_
        The clusters, largest first.
    inclusion_, selected_
        Each variable's probability of being relevant, and whether that is above one half.
    log_bayes_factor_, ranking_
        Each variable's evidence for the clusters (-inf if it is constant or wholly missing), and
        the variables' indices from the best to the worst.
    path_
        A `Candidate` for each number of clusters visited.
    temperature_
        What the evidence was divided by in choosing among them; 1 for independent variables.
    elbo_, elbo_trace_, n_iter_, converged_
        The bound on the normal scores' log marginal likelihood, and the final ascent.
    degrees_of_freedom_
        Of the clusters' Student t. At 1000 they are as good as Gaussian.
    means_, precisions_
        Clusters x variables, in normal scores, supposing that the variable is relevant.
    """

    _STATE = (
        *SelectingMixture._STATE,
        "log_bayes_factor_",
        "ranking_",
        "temperature_",
        "degrees_of_freedom_",
        "quantiles_",
        "log_weights_",
        "means_",
        "precisions_",
        "log_precisions_",
        "mean_precisions_",
    )

    def __init__(
        self, *, max_clusters: int = 40, n_clusters: int | None = None, random_state: Any = None
    ) -> None:
        self.max_clusters = max_clusters
        self.n_clusters = n_clusters
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def fit(
        self, X: ArrayLike, y: None = None, *, progress: Callable[[int, float], None] | None = None
    ) -> Self:
        """Fit samples x variables. `progress(n_clusters, elbo)` follows each step of the search."""
        check_integer("max_clusters", self.max_clusters, 1)
        rng = random_generator(self.random_state)
        values = self._check_data(X, fitting=True)
        if self.n_clusters is not None:
            check_integer("n_clusters", self.n_clusters, 1)
            if self.n_clusters > len(values):
                raise ValueError(
                    f"n_clusters={self.n_clusters} is more than the {len(values)} samples."
                )
        self.quantiles_ = column_quantiles(values)
        columns = varying_columns(self.quantiles_)
        dtype = np.float64 if len(values) * len(columns) <= FLOAT64_CELLS else np.float32
        data = normal_scores(values, self.quantiles_, columns, dtype)

        search = self._search(data, rng, progress)
        K, self.temperature_ = choose(search.path, search.data)
        if self.n_clusters is not None:
            K = min(self.n_clusters, max(search.path))
        offset, null = null_offset(data), null_log_likelihood(data)

        def on_all_samples(fit: Fit) -> Fit:
            if search.data is data:
                return fit
            return Fit.of(data, fit.parameters().assign(data, fit.q.nu, 1.0), offset)

        start = on_all_samples(search.path[K].fit).q
        final = ascend(data, start, offset, max_iter=FINAL_ITERATIONS, roughly=False)
        self.elbo_trace_ = np.array(final.trace) + null
        self.elbo_, self.n_iter_ = float(self.elbo_trace_[-1]), len(final.trace)
        self.converged_ = final.converged
        n_supported = self._keep(final.fit, columns, values)

        self.path_: dict[int, Candidate] = {}
        for k, visit in sorted(search.path.items()):
            if k == K:
                self.path_[k] = Candidate(
                    self.elbo_, self.labels_, self.selected_, visit.redundancy
                )
                continue
            fit = on_all_samples(visit.fit)
            selected = np.zeros_like(self.selected_)
            selected[columns] = fit.selected & (k > 1)
            labels = np.argsort(_largest_first(fit.q.labels, k))[fit.q.labels]
            self.path_[k] = Candidate(fit.bound() + null, labels, selected, visit.redundancy)
        self._warn_of_limits(n_supported)
        return self

    def _search(
        self, data: Scores, rng: np.random.Generator, progress: Callable[[int, float], None] | None
    ) -> Search:
        if len(data) > SEARCH_SAMPLES:
            data = data.of_samples(np.sort(rng.choice(len(data), SEARCH_SAMPLES, replace=False)))
        null = null_log_likelihood(data)

        def report(fit: Fit) -> None:
            if progress is not None:
                progress(fit.n_clusters, fit.bound() + null)

        search = Search(data, report)
        at_least = self.n_clusters or 1
        search.run(at_least, max(self.max_clusters, at_least) if data.mean.size else 1)
        return search

    def _keep(self, fit: Fit, columns: Integers, X: Floats) -> int:
        """Store the fit, largest cluster first, and return how many clusters fill unaided."""
        found, has_clusters = fit.parameters(), fit.n_clusters > 1
        self.degrees_of_freedom_ = fit.q.nu
        self.inclusion_ = np.zeros(self.n_features_in_)
        self.inclusion_[columns] = fit.c * has_clusters
        self.selected_ = self.inclusion_ > 0.5
        self.log_bayes_factor_ = np.full(self.n_features_in_, -np.inf)
        self.log_bayes_factor_[columns] = fit.log_bayes_factor if has_clusters else 0.0
        self.ranking_ = np.argsort(-self.log_bayes_factor_, kind="stable")

        tables = np.full((4, fit.n_clusters, self.n_features_in_), np.nan)
        tables[..., columns] = np.broadcast_arrays(found.m, found.tau, found.log_tau, found.beta)
        self.log_weights_ = found.log_pi
        self.means_, self.precisions_, self.log_precisions_, self.mean_precisions_ = tables
        log_joint = self._log_joint(X)
        n_supported = len(np.unique(log_joint.argmax(axis=1)))
        lift = _lift_empty(log_joint) if self.n_clusters is not None else 0.0
        r = softmax(log_joint + lift, axis=1)
        order = _largest_first(r.argmax(axis=1), fit.n_clusters)
        tables[:], self.log_weights_ = tables[:, order], (found.log_pi + lift)[order]
        self.responsibilities_ = r[:, order]
        self.labels_ = self.responsibilities_.argmax(axis=1)
        self.n_clusters_ = len(np.unique(self.labels_))
        return n_supported

    def _warn_of_limits(self, n_supported: int) -> None:
        if self.n_clusters is None and self.n_clusters_ == self.max_clusters:
            message = f"The search stopped at max_clusters={self.max_clusters}; there may be more."
        elif self.n_clusters is not None and n_supported < self.n_clusters:
            message = (
                f"The data support only {n_supported} of n_clusters={self.n_clusters}; "
                "the other clusters hold next to no samples."
            )
        else:
            return
        warnings.warn(message, ConvergenceWarning, stacklevel=3)

    def _log_joint(self, X: Floats) -> Floats:
        columns = varying_columns(self.quantiles_)
        tables = (self.means_, self.precisions_, self.log_precisions_, self.mean_precisions_)
        parameters = Parameters(
            self.log_weights_, self.inclusion_[columns], *(table[:, columns] for table in tables)
        )
        step = max(1, PREDICTION_CELLS // X.shape[1])
        blocks = (
            normal_scores(X[start : start + step], self.quantiles_, columns)
            for start in range(0, len(X), step)
        )
        nu = self.degrees_of_freedom_
        return np.vstack([parameters.log_joint(block, nu).T for block in blocks])


def _largest_first(labels: Integers, n_clusters: int) -> Integers:
    return np.argsort(-np.bincount(labels, minlength=n_clusters), kind="stable")


def _lift_empty(log_joint: Floats) -> Floats:
    """What to add to each cluster's log weight so that an empty one wins its nearest sample."""
    lift = np.zeros(log_joint.shape[1])
    for _ in range(10 * len(lift)):  # one lift can empty another cluster
        lifted = log_joint + lift
        labels = lifted.argmax(axis=1)
        sizes = np.bincount(labels, minlength=len(lift))
        if sizes.all():
            break
        shortfall = lifted.max(axis=1) - lifted[:, sizes.argmin()]
        lift[sizes.argmin()] += np.unique(shortfall[sizes[labels] > 1])[:2].mean()
    return lift
