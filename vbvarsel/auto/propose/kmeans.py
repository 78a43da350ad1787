"""K-means on the samples as points, many runs at once. The first axis of an array is the run."""

from collections.abc import Sequence

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import (
    MAX_ITERATIONS,
    MOVING_SHARE,
    STARTED_SAMPLES,
    TOLERANCE,
    TRIAL_ITERATIONS,
)
from vbvarsel.auto.spectrum import unit_length


def as_points(components: Floats) -> Floats:
    """Halfway to whitening, so that the leading components, often technical, drown nothing.

    At length 1, a sample that is merely extreme or noisy gets no cluster to itself.
    """
    return unit_length(components / np.sqrt(np.linalg.norm(components, axis=0))).astype(np.float32)


def kmeans(points: Floats, K: int) -> Integers | None:
    """The best of several starts, or None if the points cannot fill K clusters."""
    if not (len(points) >= K and points.size):
        return None
    # With a seed and an order of their own, neither the user's seed nor the rows' order matters.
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
        restless = cost.min(axis=1) < staying
        run, sample = np.nonzero(restless & (rng.random(N) < MOVING_SHARE))
        labels[run, sample] = cost[run, :, sample].argmin(axis=1)
        unsettled = restless.mean(axis=1) > TOLERANCE
        if iteration % TRIAL_ITERATIONS == 0:  # the worse half of the runs is given up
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
    """Cluster b joins a, which is the lower, and the numbers close up."""
    return np.where(labels == b, a, labels - (labels > b))


def cluster_sums(points: Floats, labels: Integers) -> tuple[Floats, Floats]:
    members = (labels == np.arange(labels.max() + 1)[:, None]).astype(points.dtype)
    return members @ points, members.sum(axis=1)
