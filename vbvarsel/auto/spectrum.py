"""Exact principal components, from whichever side of the matrix is shorter."""

import numpy as np

from vbvarsel.arrays import Floats

NEGLIGIBLE = 1e-6  # of the largest variance; float32 rounding lies below it


def component_scores(centred: Floats) -> Floats:
    """Samples x components, the largest first, each as long as its singular value."""
    wide = centred.shape[1] > len(centred)
    product = centred @ centred.T if wide else centred.T @ centred
    variances, vectors = np.linalg.eigh(product.astype(np.float64))
    kept = np.flatnonzero(variances > NEGLIGIBLE * variances.max(initial=0))[::-1]
    scores = vectors[:, kept] * np.sqrt(variances[kept]) if wide else centred @ vectors[:, kept]
    return np.asarray(scores)


def unit_length(points: Floats) -> Floats:
    """Each point, along the last axis, scaled to length 1."""
    squares = np.einsum("...d,...d->...", points, points)
    return np.asarray(points / np.sqrt(np.maximum(squares, 1e-24))[..., None])
