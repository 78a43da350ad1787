"""Matrix products in pieces that fit in cache, and principal components."""

from functools import cache

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import ThreadpoolController

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto.constants import TRIAL_ITERATIONS

BLOCK_CELLS = 2**17
CHUNK_CELLS = 2**19  # columns are copied out of the data this many cells at a time
CHUNK_COLUMNS = 32  # fewer would waste most of each cache line of a tall matrix
NEGLIGIBLE = 1e-6  # of the largest variance; float32 rounding lies below it
thread_pools = cache(ThreadpoolController)  # finding them takes longer than a small fit


def over_samples(weights: Floats, cells: Floats) -> Floats:
    """weights @ cells, K x J, computed in the precision of the cells and returned in float64."""
    weights = weights.astype(cells.dtype, copy=False)
    total = np.zeros((len(weights), cells.shape[1]), dtype=cells.dtype)
    for rows in _row_blocks(cells, len(weights)):
        total += weights[:, rows] @ cells[rows]
    return total.astype(np.float64, copy=False)


def over_variables(weights: Floats, cells: Floats) -> Floats:
    """weights @ cells', K x N, with the same precision as `over_samples`."""
    weights = weights.astype(cells.dtype, copy=False)
    total = np.empty((len(weights), len(cells)))
    for rows in _row_blocks(cells, len(weights)):
        total[:, rows] = (cells[rows] @ weights.T).T
    return total


def column_chunks(n_columns: int, n_rows: int) -> list[slice]:
    step = max(CHUNK_COLUMNS, CHUNK_CELLS // n_rows)
    return [slice(start, start + step) for start in range(0, n_columns, step)]


def as_rows(X: Floats, columns: Integers) -> Floats:
    """A copy of some columns, one in each row."""
    if len(columns) and (np.diff(columns) == 1).all():  # a slice is copied several times faster
        return np.array(X[:, columns[0] : columns[-1] + 1].T, order="C")
    return np.array(X[:, columns].T, order="C")


def _row_blocks(cells: Floats, n_clusters: int) -> list[slice]:
    """With few clusters BLAS spends its time repacking the cells, unless they come in blocks."""
    step = max(4, BLOCK_CELLS // max(cells.shape[1], 1)) if n_clusters <= 6 else len(cells)
    return [slice(start, start + step) for start in range(0, len(cells), step)]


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
