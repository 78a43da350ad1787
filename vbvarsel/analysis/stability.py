"""How much of a fit survives refitting on subsamples."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.validation import check_is_fitted

from vbvarsel.arrays import Floats, Integers
from vbvarsel.base import SelectingMixture
from vbvarsel.checks import check_integer, check_number, random_generator


@dataclass(frozen=True)
class Stability:
    """Agreement between a fit and its refits. Every share runs from 0 to 1.

    Attributes
    ----------
    clusters
        Per cluster, its Jaccard index with the most similar cluster of a refit, averaged.
    samples
        Per sample, the Jaccard index of its cluster in the fit and its cluster in a refit,
        averaged over the refits that drew it.
    variables
        Per variable, the share of refits that selected it.
    n_clusters, ari
        Per refit, its number of clusters and its adjusted Rand index against the fit.
    labels
        Refits x samples: each refit's labels, with -1 for a sample left out.
    """

    clusters: Floats
    samples: Floats
    variables: Floats
    n_clusters: Integers
    ari: Floats
    labels: Integers

    @property
    def consensus(self) -> Floats:
        """N x N: of the refits that drew both samples, the share that put them together.

        It is 0 for a pair never drawn together. Being large, it is computed on each request.
        """
        members = np.vstack([row == np.arange(row.max() + 1)[:, None] for row in self.labels])
        together, drawn = members.astype(np.float32), (self.labels >= 0).astype(np.float32)
        consensus = together.T @ together
        consensus /= np.maximum(drawn.T @ drawn, 1)
        np.fill_diagonal(consensus, 1.0)
        return consensus


def assess_stability(
    fitted_estimator: SelectingMixture,
    X: ArrayLike,
    *,
    n_resamples: int = 20,
    fraction: float = 0.8,
    random_state: Any = None,
    progress: Callable[[], object] | None = None,
) -> Stability:
    """Refit copies of an estimator on subsamples of the data `X` that it was fitted to.

    Each refit draws `fraction` of the samples without replacement, those drawn least so far first.
    A sample or cluster that no refit drew gets NaN. `progress()` is called after each refit.
    """
    check_is_fitted(fitted_estimator, "labels_")
    check_integer("n_resamples", n_resamples, 1)
    check_number("fraction", fraction, 0, inclusive=False)
    if fraction > 1:
        raise ValueError(f"fraction must be at most 1, not {fraction!r}.")
    values, reference = fitted_estimator._check_data(X, fitting=False), fitted_estimator.labels_
    if len(values) != len(reference):
        raise ValueError(
            f"X has {len(values)} samples, but the estimator was fitted to {len(reference)}."
        )
    size = max(2, ceil(fraction * len(values)))
    rng = random_generator(random_state)

    labels = np.full((n_resamples, len(values)), -1, dtype=np.intp)
    selections = np.zeros(values.shape[1])
    for refit_labels in labels:
        times_drawn = (labels >= 0).sum(axis=0)
        rows = np.sort(np.argsort(times_drawn + rng.random(len(values)))[:size])
        refit = _refit(fitted_estimator, values, rows, seed=int(rng.integers(2**31)))
        refit_labels[rows] = refit.labels_
        selections += refit.selected_
        if progress is not None:
            progress()
    return _compare(reference, labels, selections / n_resamples)


def _refit(estimator: SelectingMixture, X: Floats, rows: Integers, seed: int) -> SelectingMixture:
    refit: SelectingMixture = clone(estimator).set_params(random_state=seed)
    start = refit.get_params().get("init")
    if np.ndim(start) == 2:  # responsibilities, one row per sample
        refit.set_params(init=np.asarray(start)[rows])
    with warnings.catch_warnings():
        # The fit itself has warned already, and `n_clusters` shows what the refits did.
        warnings.simplefilter("ignore", ConvergenceWarning)
        refit.fit(X[rows])
    return refit


def _compare(reference: Integers, labels: Integers, variables: Floats) -> Stability:
    clusters = np.full((len(labels), reference.max() + 1), np.nan)
    samples = np.full(labels.shape, np.nan)
    n_clusters, ari = [], []
    for i, row in enumerate(labels):
        drawn = row >= 0
        before, after = reference[drawn], row[drawn]
        shared = np.zeros((clusters.shape[1], after.max() + 1))
        np.add.at(shared, (before, after), 1)
        sizes = shared.sum(axis=1)
        jaccard = shared / np.maximum(sizes[:, None] + shared.sum(axis=0) - shared, 1)
        clusters[i, sizes > 0] = jaccard.max(axis=1)[sizes > 0]
        samples[i, drawn] = jaccard[before, after]
        n_clusters.append(len(np.unique(after)))
        ari.append(adjusted_rand_score(before, after))
    return Stability(
        _mean(clusters), _mean(samples), variables, np.array(n_clusters), np.array(ari), labels
    )


def _mean(per_refit: Floats) -> Floats:
    return np.asarray(np.ma.masked_invalid(per_refit).mean(axis=0).filled(np.nan))
