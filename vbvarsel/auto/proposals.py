"""Step 1: propose partitions, in three ways: k-means, splits of the mixture, and two Gaussians."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import entr

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import (
    LEADING_COMPONENTS,
    MAX_ITERATIONS,
    MOVING_SHARE,
    SAME_SPLIT,
    SAMPLES_PER_COMPONENT,
    SPARSE_THRESHOLD,
    SPLIT_COMPONENTS,
    SPLIT_ITERATIONS,
    START_CLUSTERS,
    STARTED_SAMPLES,
    TOLERANCE,
    TRIAL_ITERATIONS,
)
from vbvarsel.auto.likelihoods import Assignment
from vbvarsel.auto.linear_algebra import leading_axes, principal_components, unit_length
from vbvarsel.auto.model import Data, FitResult, Posterior, ascend


class Cut(NamedTuple):
    labels: Integers
    explained: float


class Proposer:
    """Proposes cuts within the groups that gaps separate, and caches them for each set of rows."""

    def __init__(self, data: Data, points: Floats) -> None:
        self.data, self.points = data, points
        self._offset = data.null_offset()
        self._kmeans: dict[tuple[bytes, int], Cut | None] = {}
        self._splits: dict[bytes, Split | None] = {}

    @cached_property
    def first_split(self) -> Posterior | None:
        """The mixture's own cut of all samples in two."""
        start = self.split(self.fit(Assignment.gaussian(np.ones((1, len(self.data))))).posterior)
        return self.fit(start).posterior if start else None

    def kmeans(self, K: int, rows: Integers) -> Cut | None:
        """None if these samples cannot fill K clusters."""
        if (key := (rows.tobytes(), K)) not in self._kmeans:
            points = self.points[rows]
            labels = kmeans(points, K) if K > 1 else np.zeros(len(rows), dtype=np.intp)
            cut = None if labels is None else Cut(labels, explained_by(points, labels))
            self._kmeans[key] = cut
        return self._kmeans[key]

    def split(self, fit: Posterior) -> Assignment | None:
        """A start with the best split of one of the fit's clusters, or None if none can be cut."""
        splits = {}
        for k in range(fit.n_clusters):
            rows = np.flatnonzero(fit.q.labels == k)
            if (key := rows.tobytes()) not in self._splits:
                self._splits[key] = best_split(self.data, fit, k, rows)
            if split := self._splits[key]:
                splits[k] = split
        if not splits:
            return None
        best = max(splits, key=lambda k: splits[k].gain)
        start = fit.q.split(best, splits[best].share)
        return start if start.fills_every_cluster() else None

    def fit(self, start: Assignment, *, hold: bool = False) -> FitResult:
        return ascend(self.data, start, self._offset, hold=hold)


# K-means.


def as_points(components: Floats) -> Floats:
    """Principal components for k-means: half whitened, and each sample scaled to length 1.

    The leading components, which are often technical, then do not dominate, and a sample that is
    merely extreme or noisy gets no cluster to itself.
    """
    return unit_length(components / np.sqrt(np.linalg.norm(components, axis=0))).astype(np.float32)


def kmeans(points: Floats, K: int) -> Integers | None:
    """The best of several starts, or None if the points cannot fill K clusters."""
    if not (len(points) >= K and points.size):
        return None
    # The seed is fixed and the rows are sorted, so the user's seed and order do not matter.
    order, rng = np.argsort(np.abs(points[:, 0]), kind="stable"), np.random.default_rng(0)
    n_runs = 1 + min(STARTED_SAMPLES // len(points), len(points))
    found, explained = hartigan(points[order], seeded(points[order], K, n_runs, rng), K, rng)
    return found[explained.argmax()][order.argsort()] if np.isfinite(explained.max()) else None


def rough_clusters(points: Floats, numbers: Sequence[int]) -> Mask:
    """The members of each cluster at each K, after a few of Lloyd's steps from k-means++ seeds."""
    rng, found = np.random.default_rng(0), []
    for K in numbers:
        labels, names = seeded(points, K, 1, rng)[0], np.arange(K)[:, None]
        for _ in range(TRIAL_ITERATIONS):
            members = (labels == names).astype(points.dtype)
            centres = members @ points / np.maximum(members.sum(axis=1, keepdims=True), 1)
            labels = (points @ centres.T - np.square(centres).sum(axis=1) / 2).argmax(axis=1)
        found.append(labels == names)
    return np.vstack(found)


def seeded(points: Floats, K: int, n_runs: int, rng: np.random.Generator) -> Integers:
    """Starting labels by k-means++, for points of length 1."""
    labels = np.zeros((n_runs, len(points)), dtype=np.intp)
    nearest = np.full(labels.shape, 4.0)
    for k in range(K):
        cumulative = np.maximum(nearest, 1e-12).cumsum(axis=1)
        seeds = (cumulative < rng.random((n_runs, 1)) * cumulative[:, -1:]).sum(axis=1)
        distance = 2 - 2 * points[seeds] @ points.T
        labels[distance < nearest] = k
        nearest = np.minimum(nearest, distance)
    return labels


def hartigan(
    points: Floats, labels: Integers, K: int, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """Improve each run's labels, and return them with the variance explained.

    Lloyd's rule, which scikit-learn uses, hardly moves a sample when there are as many dimensions
    as samples, since each sample drags its own centre along. Hartigan's discounts that.
    """
    labels, best, explained = labels.copy(), labels.copy(), np.full(len(labels), -np.inf)
    N, running = len(points), np.arange(len(labels))
    # With these two rows, one product gives every squared distance.
    extended = np.vstack([points.T, np.ones(N), np.square(points).sum(axis=1)], dtype=points.dtype)
    for iteration in range(1, MAX_ITERATIONS + 1):
        rows = labels + K * np.arange(len(labels))[:, None]  # of (runs x K) tables
        cells = rows * N + np.arange(N)
        sizes = np.bincount(rows.ravel(), minlength=K * len(labels)).astype(points.dtype)
        members = np.zeros((len(sizes), N), dtype=points.dtype)
        members.ravel()[cells] = 1
        centres = members @ points / np.maximum(sizes, 1)[:, None]
        lengths = np.einsum("kd,kd->k", centres, centres)
        gains = (sizes * lengths).reshape(-1, K).sum(axis=1)
        better = (gains > explained[running]) & sizes.reshape(-1, K).all(axis=1)
        best[running[better]], explained[running[better]] = labels[better], gains[better]

        joining = np.column_stack([-2 * centres, lengths, np.ones_like(lengths)])
        cost = (joining * (sizes / (sizes + 1))[:, None]) @ extended
        staying = cost.ravel()[cells] * ((sizes + 1) / np.maximum(sizes - 1, 1))[rows]
        cost.ravel()[cells] = staying
        cost = cost.reshape(-1, K, N)
        misplaced = cost.min(axis=1) < staying
        run, sample = np.nonzero(misplaced & (rng.random(N) < MOVING_SHARE))
        labels[run, sample] = cost[run, :, sample].argmin(axis=1)
        unsettled = misplaced.mean(axis=1) > TOLERANCE
        if iteration % TRIAL_ITERATIONS == 0:  # the worse half of the runs is dropped
            unsettled &= gains >= np.median(gains)
        if not unsettled.any():
            break
        labels, running = labels[unsettled], running[unsettled]
    return best, explained


def explained_by(points: Floats, labels: Integers) -> float:
    """What k-means maximises: the sum of squares of each sample's centre."""
    sums, sizes = cluster_sums(points, labels)
    return float(np.square(sums).sum(axis=1) @ (1 / sizes))


def closest_pairs(points: Floats, labels: Integers) -> list[tuple[int, int]]:
    """Every pair of clusters, by how little k-means would lose in merging them (Ward's rule)."""
    sums, sizes = cluster_sums(points, labels)
    centres, (a, b) = sums / sizes[:, None], np.triu_indices(len(sizes), 1)
    loss = np.square(centres[a] - centres[b]).sum(axis=1) / (1 / sizes[a] + 1 / sizes[b])
    return [(int(a[i]), int(b[i])) for i in np.argsort(loss, kind="stable")]


def merged(labels: Integers, a: int, b: int) -> Integers:
    """Cluster b joins a, which is the lower, and the higher numbers move down by one."""
    return np.where(labels == b, a, labels - (labels > b))


def cluster_sums(points: Floats, labels: Integers) -> tuple[Floats, Floats]:
    members = (labels == np.arange(labels.max() + 1)[:, None]).astype(points.dtype)
    return members @ points, members.sum(axis=1)


# Splits of the mixture: cut one cluster along a few directions, and keep the best bound.


@dataclass(frozen=True)
class Split:
    share: Floats  # of each sample's weight, for the new cluster
    gain: float  # in `Posterior.separation`


def sparse_cuts(data: Data) -> Iterator[Mask]:
    """The samples cut in two along each of several sparse components, the weaker ones too."""
    E = data.residuals(np.ones(len(data)))
    for _ in range(min(LEADING_COMPONENTS, *E.shape)):
        position = unit_length(_sparse_component(E))
        if (side := two_means(position)).any():
            yield side
        E = E - np.outer(position, position @ E)


def best_split(data: Data, fit: Posterior, k: int, rows: Integers) -> Split | None:
    """Try a few cuts of cluster k, refitting its samples only."""
    if len(rows) < 4 or not data.n_variables:
        return None
    cluster, q = data.of_samples(rows), fit.q.of_cluster(k, rows)
    offset = fit.log_bayes_factor - Posterior.of(cluster, q, np.zeros_like(fit.c)).log_bayes_factor

    def trial(start: Assignment) -> Posterior:
        return ascend(cluster, start, offset, max_iter=TRIAL_ITERATIONS, learn_nu=False).posterior

    sides = (two_means(position) for position in _directions(cluster, q.u[0], fit))
    cuts = {(side ^ side[0]).tobytes(): side for side in sides if 1 < side.sum() < len(side) - 1}
    if not cuts:
        return None
    best = max((trial(q.split(0, side * 1.0)) for side in cuts.values()), key=Posterior.separation)
    share = np.zeros(len(data))
    share[rows] = best.q.r[1]
    return Split(share, best.separation() - trial(q).separation())


def _directions(data: Data, u: Floats, fit: Posterior) -> Iterator[Floats]:
    """Positions of the samples along directions in which a cluster may split in two."""
    E = data.residuals(u)
    # Variables that no split has used yet.
    yield _sparse_component(E)
    relevant = E * np.sqrt(data.per_residual(fit.c) / fit.c.max()).astype(E.dtype)
    yield principal_components(relevant, 1)[0]
    # Heavy tails absorb a rare group as outliers, so try the direction of the most extreme sample.
    relevant /= np.sqrt(u).astype(E.dtype)[:, None]
    yield relevant @ relevant[u.argmin()]


def _sparse_component(E: Floats) -> Floats:
    """Power iterations that keep only the loadings that are large for their standard error."""
    position: Floats = principal_components(E, 1)[0]
    for _ in range(TRIAL_ITERATIONS):
        loadings, threshold = position @ E, SPARSE_THRESHOLD * np.linalg.norm(position)
        if np.abs(loadings).max() <= threshold:
            break
        position = E @ (loadings - loadings.clip(-threshold, threshold))
        position /= max(np.linalg.norm(position), 1e-12)
    return position


def two_means(position: Floats) -> Mask:
    """The cut of a line that leaves the least variance, or of each row's line."""
    ordered = np.sort(position).astype(np.float64)
    below = np.arange(1, ordered.shape[-1])
    sums = np.cumsum(ordered - ordered.mean(axis=-1, keepdims=True), axis=-1)[..., :-1]
    best = (sums**2 / (below * below[::-1])).argmax(axis=-1, keepdims=True)
    return np.asarray(position > np.take_along_axis(ordered, best, axis=-1))


# Two Gaussians: splits that are likely to have a gap, however little variance they explain.
#
# K-means cuts along the largest variance. Two Gaussians with a shared covariance instead find the
# direction along which two groups lie furthest apart for their spread. They are fitted by EM to the
# leading principal components, from many starts at once. The first axis of an array is the start.


def likely_splits(
    views: Sequence[Floats], rows: Integers, fitted: Integers, smallest: int
) -> Iterator[Mask]:
    """The smaller side of each split of `rows`, the likeliest first, without near copies.

    The Gaussians are fitted to the rows in `fitted`, in each view of the samples. The order of
    `fitted` must not depend on the order of the data, so that the result does not either.
    """
    found = [fit for view in views if (fit := _splits_in(view, rows, fitted))]
    if not found:
        return
    gains, sides = (np.concatenate(arrays) for arrays in zip(*found, strict=True))
    sides ^= (2 * sides.sum(axis=1) > len(rows))[:, None]
    sides = sides[np.argsort(-gains, kind="stable")]
    sides = sides[sides.sum(axis=1) >= smallest]
    while len(sides):
        yield sides[0]
        sides = sides[differ(sides, sides[0])]


def differ(sides: Mask, side: Mask) -> Mask:
    """Whether each split is more than a near copy of this one, whichever sides they mark."""

    def fewer(counts: Integers) -> Integers:
        return np.minimum(counts, len(side) - counts)

    smaller = np.minimum(fewer(sides.sum(axis=1)), fewer(side.sum(keepdims=True)))
    return fewer((sides != side).sum(axis=1)) > SAME_SPLIT * smaller


def _splits_in(view: Floats, rows: Integers, fitted: Integers) -> tuple[Floats, Mask] | None:
    N, centred = len(fitted), view[fitted]
    centred -= (centre := centred.mean(axis=0))
    axes = leading_axes(centred, max(min(SPLIT_COMPONENTS[-1], N // SAMPLES_PER_COMPONENT), 2))
    if not axes.size:
        return None
    scores = centred @ axes
    sd, points = scores.std(axis=0), as_points(scores)
    Z = scores / sd
    clusters = rough_clusters(points, START_CLUSTERS)
    starts, used = list[Mask](), list[Mask]()
    for d in sorted({min(d, Z.shape[1]) for d in SPLIT_COMPONENTS}):
        starts += [*clusters, *two_means(independent_components(Z[:, :d]))]
        used += [np.arange(Z.shape[1]) < d] * (len(starts) - len(used))
    w, intercept, gain = two_gaussians(Z, np.array(starts, Z.dtype), np.array(used, Z.dtype))
    everyone = (view[rows] @ axes - centre @ axes) / sd
    # As in Akaike's criterion, each component costs 1 in log-likelihood.
    return gain - np.sum(used, axis=1) / N, w @ everyone.T + intercept[:, None] > 0


def two_gaussians(Z: Floats, r: Floats, used: Floats) -> tuple[Floats, Floats, Floats]:
    """EM from the responsibilities `r`, each start on the components that `used` marks.

    Z is whitened, so the shared covariance is the identity minus the covariance between the means,
    and no matrix needs inverting. Gives the log odds as a slope and an intercept, and the gain in
    log-likelihood for each sample over a single Gaussian.
    """
    N, across = len(Z), np.ascontiguousarray(Z.T)
    for _ in range(SPLIT_ITERATIONS):
        pi = r.mean(axis=1).clip(1 / N, 1 - 1 / N)
        delta = r @ Z * used / (N * pi * (1 - pi))[:, None]  # the difference of the means
        distance = np.einsum("sd,sd->s", delta, delta)
        within = np.maximum(1 - pi * (1 - pi) * distance, 1e-3)  # share of the variance along it
        w = delta / within[:, None]
        intercept = np.log(pi / (1 - pi)) - (0.5 - pi) * distance / within
        # The logistic function, by way of tanh, which NumPy computes several times faster.
        r = np.matmul(w / 2, across, out=r)
        r += intercept[:, None] / 2
        np.tanh(r, out=r)
        r += 1
        r /= 2
    r = r.clip(1e-6, 1 - 1e-6)
    entropy = -(r * np.log(r) + (1 - r) * np.log(1 - r)).mean(axis=1)
    return w, intercept, -np.log(within) / 2 - entr(pi) - entr(1 - pi) + entropy


def independent_components(Z: Floats) -> Floats:
    """FastICA on whitened data, one component a row. It finds bimodal directions as non-Gaussian.

    Scikit-learn's would spend longer on checking its input than on these few steps.
    """
    W = np.eye(Z.shape[1], dtype=Z.dtype)
    across = np.ascontiguousarray(Z.T)
    for _ in range(SPLIT_ITERATIONS // 2):
        g = np.tanh(W @ across)
        W = g @ Z / len(Z) - (1 - np.einsum("dn,dn->d", g, g) / len(Z))[:, None] * W
        left, _, right = np.linalg.svd(W)
        W = left @ right
    return np.asarray(W @ across)
