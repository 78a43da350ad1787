"""How much of a fit survives refitting on subsamples, at each number of clusters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from sklearn.utils.validation import check_is_fitted

from vbvarsel._helpers.arrays import Floats, Integers, check_integer, check_number, random_generator
from vbvarsel._helpers.samples import aligned, patient_codes
from vbvarsel.analysis.moments import as_frame, categorical
from vbvarsel.analysis.refits import RefitTask, Subsample, run_refits
from vbvarsel.auto import Candidate
from vbvarsel.auto.gaps import SMALLEST_CLUSTER
from vbvarsel.auto.parts import spaced
from vbvarsel.base import SelectingMixture

# Conventions, not tests: for a cluster's mean Jaccard index and for the refits' median ARI.
STABLE, UNSTABLE = 0.75, 0.6
AMBIGUOUS = np.float32(0.1), np.float32(0.9)  # the usual limits of PAC
PAC_SAMPLES = 500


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
    paths
        Per refit, the labels of the samples that it drew at each number of clusters that it tried.
    """

    clusters: Floats
    samples: Floats
    variables: Floats
    n_clusters: Integers
    ari: Floats
    labels: Integers
    paths: tuple[Mapping[int, Integers], ...] = ()

    @property
    def consensus(self) -> Floats:
        """N x N: of the refits that drew both samples, the share that put them together.

        It is 0 for a pair never drawn together. Being large, it is computed on each request.
        """
        return self.consensus_of(np.arange(self.labels.shape[1]))

    def consensus_of(self, samples: Integers) -> Floats:
        """The rows and columns of `consensus` for these samples, in their order."""
        labels = self.labels[:, samples]
        members = np.vstack([row == np.arange(row.max() + 1)[:, None] for row in labels])
        together, drawn = members.astype(np.float32), (labels >= 0).astype(np.float32)
        consensus = together.T @ together
        consensus /= np.maximum(drawn.T @ drawn, 1)
        np.fill_diagonal(consensus, 1.0)
        return consensus

    def stays(self, reference: Integers) -> Integers:
        """For each sample, the number of refits that kept it in its cluster of `reference`.

        A refit's clusters are paired one to one with those, so that most samples stay.
        """
        stayed = np.zeros(len(reference), dtype=np.intp)
        for row in self.labels:
            drawn = row >= 0
            before, after = linear_sum_assignment(_shared(reference, row), maximize=True)
            partner = np.full(reference.max() + 1, -1)
            partner[before] = after
            stayed += drawn & (partner[reference] == row)
        return stayed


def assess_stability(
    fitted_estimator: SelectingMixture,
    X: ArrayLike,
    *,
    n_resamples: int = 20,
    fraction: float = 0.8,
    random_state: Any = None,
    progress: Callable[[], object] | None = None,
    n_jobs: int | None = None,
    covariates: Any = None,
    patients: Any = None,
) -> Stability:
    """Refit copies of an estimator on subsamples, and compare them with the fit.

    A refit that finds several groupings is compared by the one that is closest to the fit's. A
    sample or cluster that no refit drew gets NaN.

    Parameters
    ----------
    fitted_estimator
        A fitted `AutoVBVarSel` or `VBVarSel`.
    X
        The data that it was fitted to, in the same order.
    n_resamples
        The number of refits.
    fraction
        The share of the samples that each refit draws, without replacement. Samples that have been
        drawn least often are drawn first.
    random_state
        Seeds the draws and the refits.
    progress
        Called without arguments after each refit.
    n_jobs
        The number of refits that run in parallel (-1: one for each core). It never changes the
        result.
    covariates
        The covariates of the fit, if it had any, so that each refit estimates their effects.
    patients
        Each sample's patient. A patient's samples are drawn together.

    Examples
    --------
    >>> import numpy as np
    >>> from vbvarsel import AutoVBVarSel
    >>> X = np.random.default_rng(0).normal(size=(60, 20))
    >>> X[:20, :8] += 4
    >>> model = AutoVBVarSel(n_rotations=0).fit(X)
    >>> assess_stability(model, X, n_resamples=3).ari.round(2).tolist()
    [1.0, 1.0, 1.0]
    """
    check_is_fitted(fitted_estimator, "labels_")
    check_integer("n_resamples", n_resamples, 1)
    check_number("fraction", fraction, 0, inclusive=False, maximum=1)
    values, reference = fitted_estimator._check_data(X, fitting=False), fitted_estimator.labels_
    if len(values) != len(reference):
        raise ValueError(
            f"X has {len(values)} samples, but the estimator was fitted to {len(reference)}."
        )
    covariates = aligned(covariates, X, "covariates")
    has_categories = isinstance(X, pd.DataFrame) and categorical(X)
    codes, table = patient_codes(patients, X), as_frame(X) if has_categories else values
    task = RefitTask.repeating(fitted_estimator, table, covariates, codes)
    units = np.arange(len(values)) if codes is None else codes
    draws = _draws(units, n_resamples, fraction, random_generator(random_state))
    labels = np.full((n_resamples, len(values)), -1, dtype=np.intp)
    selections, paths = np.zeros(values.shape[1]), {}
    for i, refit in run_refits(task, draws, n_jobs):
        labels[i, draws[i].rows] = refit.labels
        selections += refit.selected
        paths[i] = refit.path
        if progress is not None:
            progress()
    found = _compare(reference, labels, selections / n_resamples)
    return replace(found, paths=tuple(paths[i] for i in range(n_resamples)))


def stability_at(refits: Stability, reference: Integers) -> Stability | None:
    """The same refits at the number of clusters that `reference` has, or None if most lack it.

    Which variables they would select there is not known.
    """
    K, labels = reference.max() + 1, refits.labels.copy()
    reached = [i for i, path in enumerate(refits.paths) if K in path]
    if 2 * len(reached) < len(labels):
        return None
    for i in reached:
        labels[i, labels[i] >= 0] = refits.paths[i][K]
    found = _compare(reference, labels[reached], np.full_like(refits.variables, np.nan))
    return replace(found, paths=tuple(refits.paths[i] for i in reached))


def ambiguous_share(stability: Stability) -> float:
    """PAC: the share of pairs of samples that over 10% and under 90% of the refits put together.

    Of a large cohort, 500 evenly spaced samples are used. A pair must have been drawn together.
    """
    samples = spaced(stability.labels.shape[1], PAC_SAMPLES)
    drawn = (stability.labels[:, samples] >= 0).astype(np.float32)
    consensus = stability.consensus_of(samples)[np.triu(drawn.T @ drawn > 0, 1)].round(6)
    low, high = AMBIGUOUS
    return float(np.mean((consensus > low) & (consensus < high))) if len(consensus) else np.nan


def _draws(
    patients: Integers, n_resamples: int, fraction: float, rng: np.random.Generator
) -> list[Subsample]:
    n = patients.max() + 1
    times_drawn, draws = np.zeros(n), []
    for _ in range(n_resamples):
        drawn = np.argsort(times_drawn + rng.random(n))[: max(2, ceil(fraction * n))]
        times_drawn[drawn] += 1
        draws.append(
            Subsample(np.flatnonzero(np.isin(patients, drawn)), seed=int(rng.integers(2**31)))
        )
    return draws


def _compare(reference: Integers, labels: Integers, variables: Floats) -> Stability:
    clusters = np.full((len(labels), reference.max() + 1), np.nan)
    samples = np.full(labels.shape, np.nan)
    n_clusters, ari = [], []
    for i, row in enumerate(labels):
        drawn = row >= 0
        before, after = reference[drawn], row[drawn]
        shared = _shared(reference, row)
        sizes = shared.sum(axis=1)
        jaccard = shared / np.maximum(sizes[:, None] + shared.sum(axis=0) - shared, 1)
        clusters[i, sizes > 0] = jaccard.max(axis=1)[sizes > 0]
        samples[i, drawn] = jaccard[before, after]
        n_clusters.append(np.count_nonzero(shared.any(axis=0)))
        ari.append(adjusted_rand(before, after))
    return Stability(
        _mean(clusters), _mean(samples), variables, np.array(n_clusters), np.array(ari), labels
    )


def adjusted_rand(first: Integers, second: Integers) -> float:
    """`adjusted_rand_score` for labels from 0, whose checks take far longer than the index."""
    shared = _shared(first, second).astype(np.int64)
    n = len(first)
    both, in_first, in_second = (
        int((counts**2).sum()) - n for counts in (shared, shared.sum(axis=1), shared.sum(axis=0))
    )
    if both == in_first == in_second:
        return 1.0
    pairs, by_chance = n * (n - 1), in_first * in_second
    return 2 * (both * pairs - by_chance) / ((in_first + in_second) * pairs - 2 * by_chance)


def _shared(reference: Integers, refit: Integers) -> Floats:
    """The samples in each cluster of the fit (rows) and of the refit (columns)."""
    shape = int(reference.max()) + 1, int(refit.max()) + 1
    cells = (reference.astype(np.intp) * shape[1] + refit)[refit >= 0]
    return np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape).astype(np.float64)


def _mean(per_refit: Floats) -> Floats:
    counts = np.count_nonzero(~np.isnan(per_refit), axis=0)
    return np.asarray(np.nansum(per_refit, axis=0) / np.where(counts, counts, np.nan))


@dataclass(frozen=True)
class Resolutions:
    """A fit's partitions at each number of clusters, K.

    Attributes
    ----------
    labels
        Samples x K, with clusters from 1 and the largest first at each K.
    table
        For each K: `n_selected`, and the gain over the smallest K in the ELBO (`bound`) and in the
        ELBO corrected for correlated variables (`evidence`). With refits, `stability` is their
        median adjusted Rand index at that K (NaN if most searches ended sooner), and
        `chosen_in_refits` the share that chose it. `least_stable` is the lowest Jaccard index of a
        cluster, and `pac` the proportion of ambiguous clustering: the pairs of samples that over
        10% and under 90% of the refits put together.
    """

    labels: pd.DataFrame
    table: pd.DataFrame

    def suggest(self, beyond: int) -> int | None:
        """The K above `beyond` whose least stable cluster is most stable, or None.

        Only a K at which all clusters are stable, and large enough to test for a gap, is suggested.
        """
        if "stability" not in self.table:
            return None
        table = self.table[["stability", "least_stable"]].round(2)  # as the report shows them
        smallest = self.labels.apply(lambda labels: labels.value_counts().min())
        is_stable = (table >= STABLE).all(axis=1)
        fits = (table.index > beyond) & is_stable & (smallest >= SMALLEST_CLUSTER)
        return int(table["least_stable"][fits].idxmax()) if fits.any() else None


def compare_resolutions(
    path: Mapping[int, Candidate], stability: Stability | None = None
) -> Resolutions:
    """Compare the fit's partitions at each number of clusters, by evidence and by stability.

    Parameters
    ----------
    path
        The `path_` of a fitted `AutoVBVarSel`.
    stability
        Its refits from `assess_stability`, if there are any.
    """
    numbers = pd.Index(sorted(path), name="n_clusters")
    scores = np.array([path[K].score for K in numbers])
    table = pd.DataFrame({"evidence": scores - scores[0]}, index=numbers)
    table["n_selected"] = [int(path[K].selected.sum()) for K in numbers]
    table["bound"] = [path[K].elbo - path[numbers[0]].elbo for K in numbers]
    if stability is not None:
        found = [stability_at(stability, path[K].labels) for K in numbers]

        def of_each(measure: Callable[[Stability], float]) -> list[float]:
            return [np.nan if at_k is None else measure(at_k) for at_k in found]

        table["stability"] = of_each(lambda at_k: float(np.median(at_k.ari)))
        table["chosen_in_refits"] = [np.mean(stability.n_clusters == K) for K in numbers]
        table["least_stable"] = of_each(lambda at_k: float(np.fmin.reduce(at_k.clusters)))
        table["pac"] = of_each(ambiguous_share)
    return Resolutions(pd.DataFrame({K: path[K].labels + 1 for K in numbers}), table)
