"""Splits that are likely to have a gap, however little of the variance they explain.

K-means cuts along the largest variance. Two Gaussians with a shared covariance instead find the
direction along which two groups lie furthest apart for their spread. They are fitted by EM to the
leading principal components, from many starts at once. The first axis of an array is the start.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import entr

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import (
    SAME_SPLIT,
    SAMPLES_PER_COMPONENT,
    SPLIT_COMPONENTS,
    SPLIT_ITERATIONS,
    START_CLUSTERS,
)
from vbvarsel.auto.propose.kmeans import as_points, rough_clusters
from vbvarsel.auto.propose.splits import two_means
from vbvarsel.auto.spectrum import leading_axes


def likely_splits(
    views: Sequence[Floats], rows: Integers, fitted: Integers, smallest: int
) -> Iterator[Mask]:
    """The smaller side of each split of `rows`, the likeliest first, without near copies.

    The Gaussians are fitted to the rows in `fitted`, in each view of the samples. Those must come
    in an order of their own, so that the order of the data does not matter.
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

    Z is white, so the shared covariance is the identity less what lies between the two means, and
    no matrix needs inverting. Gives the log odds as a slope and an intercept, and the gain in
    log-likelihood for each sample over a single Gaussian.
    """
    N, across = len(Z), np.ascontiguousarray(Z.T)
    for _ in range(SPLIT_ITERATIONS):
        pi = r.mean(axis=1).clip(1 / N, 1 - 1 / N)
        delta = r @ Z * used / (N * pi * (1 - pi))[:, None]  # the difference of the means
        distance = np.einsum("sd,sd->s", delta, delta)
        within = np.maximum(1 - pi * (1 - pi) * distance, 1e-3)  # share of the variance along it
        w, intercept = (
            delta / within[:, None],
            np.log(pi / (1 - pi)) - (0.5 - pi) * distance / within,
        )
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
    """FastICA on white data, one component a row. Two humps are far from Gaussian, so it sees them.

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
