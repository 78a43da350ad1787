"""The search led by the likeness of samples, for data whose variables are correlated throughout.

Such data give the bound the same evidence many times over. It would split them without end, and
draw the clusters towards the strongest correlation. So k-means finds the partition at each K, the
silhouette chooses among them unless a finer one has clear gaps all round, and the mixture is fitted
with that partition held.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.correlation import principal_components
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.search.kmeans import kmeans, seeded
from vbvarsel.auto.search.moves import two_means
from vbvarsel.auto.search.path import SearchPath, Visit
from vbvarsel.auto.spectrum import component_scores, unit_length

PARSIMONY = 0.25  # twice the clusters must have a silhouette 19% higher
CLEAR_GAP = 5.3  # standard deviations; the halves of a Gaussian are 2.65 apart, of a uniform 3.5
SMALLEST_CLEAR_CLUSTER = 6  # tighter groups of fewer are mostly replicates
PATIENCE = 7  # values of K tried beyond the best so far
SMALLEST_MEAN_SIZE = 3
STARTS = 100
STARTED_SAMPLES = 8000  # starts x samples, which limits the starts of large cohorts
ITERATIONS = 4


def search_by_silhouette(
    data: Data, positions: Floats, at_least: int, at_most: int, report: Callable[[Visit], None]
) -> SearchPath:
    components = component_scores(positions)
    # Halfway to whitening: the leading components, often technical, no longer drown the rest.
    points = unit_length(components / np.sqrt(np.linalg.norm(components, axis=0)))
    # In an order of their own, so that the order given changes nothing.
    order = np.argsort(np.abs(points[:, 0]), kind="stable")
    ordered, rng = points[order].astype(np.float32), np.random.default_rng(0)
    at_most = min(at_most, max(at_least, len(data) // SMALLEST_MEAN_SIZE))

    def fit_to(labels: Integers) -> Posterior:
        start = Assignment.of_labels(labels)
        return ascend(data, start, data.null_offset(), max_iter=ITERATIONS, hold=True).fit

    def visit(ordered_labels: Integers) -> Visit:
        labels = ordered_labels[order.argsort()]
        report(own := Visit(data, labels, partial(fit_to, labels)))
        return own

    labels = np.zeros(len(data), dtype=np.intp)
    visits, scores, best, highest = {1: visit(labels)}, {1: 0.0}, 1, 0.0
    for K in range(2, at_most + 1):
        if max(best + PATIENCE, at_least) < K or (found := _finer(ordered, labels, rng)) is None:
            break
        labels, visits[K] = found, visit(found)
        scores[K] = silhouette(points, visits[K].labels) / K**PARSIMONY
        wins = scores[K] > highest or narrowest_gap(points, visits[K].labels) > CLEAR_GAP
        if wins and visits[K].fit.separation() > visits[1].fit.separation():
            best, highest = K, max(highest, scores[K])
    return SearchPath(visits, scores, best)


def silhouette(points: Floats, labels: Integers) -> float:
    """The mean silhouette by squared distance, which for profiles is 2 (1 - correlation).

    Squared distances to a cluster follow from its mean, so no N x N matrix is needed.
    """
    members = (labels[:, None] == np.arange(labels.max() + 1)).astype(points.dtype)
    sizes, squares = members.sum(axis=0), np.einsum("nd,nd->n", points, points)
    totals = np.outer(squares, sizes) + squares @ members - 2 * points @ (points.T @ members)
    within = totals[np.arange(len(labels)), labels] / np.maximum(sizes[labels] - 1, 1)
    nearest = np.where(members > 0, np.inf, totals / sizes).min(axis=1)
    widths = (nearest - within) / np.maximum(np.maximum(nearest, within), 1e-12)
    return float(np.where(sizes[labels] > 1, widths, 0).mean())


def narrowest_gap(points: Floats, labels: Integers) -> float:
    """The least distance between two clusters along the line through their centres.

    It is in standard deviations within them. A sample is left out of its own cluster's centre,
    which it would otherwise draw towards itself.
    """
    members = (labels[:, None] == np.arange(labels.max() + 1)).astype(points.dtype)
    sizes = members.sum(axis=0)
    if sizes.min() < SMALLEST_CLEAR_CLUSTER:
        return 0.0
    own = np.einsum("nd,nd->n", points, points)[:, None] * members
    likeness = (points @ (points.T @ members) - own) / (sizes - members)
    # Row k, column l: of how much more the samples of k are like k than like l.
    lead = likeness[np.arange(len(labels)), labels, None] - likeness
    mean = members.T @ lead / sizes[:, None]
    squares = members.T @ (lead - mean[labels]) ** 2
    variance = (squares + squares.T) / (sizes + sizes[:, None] - 2)
    gaps = (mean + mean.T) / np.sqrt(variance + 1e-12)
    return float(gaps[np.triu_indices(len(sizes), 1)].min())


def _finer(points: Floats, labels: Integers, rng: np.random.Generator) -> Integers | None:
    """The best k-means with one more cluster, from fresh starts and from cuts of these clusters."""
    K = int(labels.max()) + 2
    n_starts = int(np.clip(STARTED_SAMPLES // len(points), 2, STARTS))
    cuts = sorted((_cut(points, labels, k) for k in range(K - 1)), key=lambda cut: -cut[0])
    starts = [*(cut for _, cut in cuts[:n_starts]), *seeded(points, K, n_starts, rng)]
    found, explained = kmeans(points, np.array(starts), K)
    return found[explained.argmax()] if np.isfinite(explained.max()) else None


def _cut(points: Floats, labels: Integers, k: int) -> tuple[float, Integers]:
    """The variance along cluster k's leading component, and the labels once it is cut across."""
    rows, cut = np.flatnonzero(labels == k), labels.copy()
    if len(rows) < 2:
        return 0.0, cut
    position = principal_components(points[rows] - points[rows].mean(axis=0), 1)[0]
    side = two_means(position)
    # The new cluster is the side without the first sample, whatever the component's sign.
    cut[rows[side != side[0]]] = labels.max() + 1
    return float(position @ position), cut
