"""Principal components: all of them exactly, or a rough first few."""

from functools import cache

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import ThreadpoolController

from vbvarsel.arrays import Floats
from vbvarsel.auto.constants import TRIAL_ITERATIONS

NEGLIGIBLE = 1e-6  # of the largest variance; float32 rounding lies below it
thread_pools = cache(ThreadpoolController)  # finding them takes longer than a small fit


def component_scores(centred: Floats) -> Floats:
    """Samples x components, the largest first, each as long as its singular value."""
    wide = centred.shape[1] > len(centred)
    product = centred @ centred.T if wide else centred.T @ centred
    variances, vectors = np.linalg.eigh(product.astype(np.float64))
    kept = np.flatnonzero(variances > NEGLIGIBLE * variances.max(initial=0))[::-1]
    scores = vectors[:, kept] * np.sqrt(variances[kept]) if wide else centred @ vectors[:, kept]
    return np.asarray(scores)


def leading_axes(centred: Floats, n_components: int) -> Floats:
    """Variables x components: the first few principal axes, or fewer if the rank is lower."""
    wide = centred.shape[1] > len(centred)
    product = centred @ centred.T if wide else centred.T @ centred
    if not product.any():
        return np.empty((centred.shape[1], 0), dtype=centred.dtype)
    wanted = max(len(product) - n_components, 0), len(product) - 1
    with thread_pools().limit(limits=1):  # SciPy's own threads would compete with NumPy's
        variances, vectors = eigh(product, subset_by_index=wanted, check_finite=False)
    kept = np.flatnonzero(variances > 100 * NEGLIGIBLE * variances[-1])[::-1]
    vectors, variances = vectors[:, kept], variances[kept]
    return np.asarray(centred.T @ vectors / np.sqrt(variances) if wide else vectors)


def principal_components(E: Floats, n_components: int) -> Floats:
    """The leading components' sample scores, one per row, each as long as its singular value.

    The iteration starts from the longest rows of E, so it needs no seed and ignores the order of
    rows and columns.
    """
    longest = np.argsort(-np.einsum("nj,nj->n", E, E), kind="stable")[: n_components + 2]
    loadings = E[longest].T
    for _ in range(TRIAL_ITERATIONS):
        basis = np.linalg.qr(E @ loadings)[0]
        loadings = E.T @ basis
    variances, rotation = np.linalg.eigh(loadings.T @ loadings)
    scores = basis @ rotation * np.sqrt(np.maximum(variances, 0))
    return np.asarray(scores.T[::-1][:n_components])


def unit_length(points: Floats) -> Floats:
    """Each point, along the last axis, scaled to length 1."""
    squares = np.einsum("...d,...d->...", points, points)
    return np.asarray(points / np.sqrt(np.maximum(squares, 1e-24))[..., None])
