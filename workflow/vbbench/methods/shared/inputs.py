"""Checks of the data and settings that a comparison method is given."""

import numpy as np

from vbvarsel._helpers.arrays import Floats, Mask, check_integer


def varying_columns(X: Floats) -> tuple[Floats, Mask]:
    """A centred copy of the columns that vary, and which they are. The rest are never selected."""
    X = np.asarray(X, dtype=np.float64)
    if X.ndim != 2 or len(X) < 3:
        raise ValueError(f"X must be samples x variables with 3 samples or more, not {X.shape}")
    if not np.isfinite(X).all():
        count = np.count_nonzero(~np.isfinite(X))
        raise ValueError(f"this method needs complete data; missing or infinite values: {count}")
    varies = np.ptp(X, axis=0) > 0
    if varies.sum() < 2:
        raise ValueError(f"this method needs 2 variables that vary, and X has {varies.sum()}")
    X = X[:, varies]
    return X - X.mean(axis=0), varies


def among_all(selected: Mask, varies: Mask) -> Mask:
    """A selection among the varying columns, as a mask over all columns."""
    mask = np.zeros_like(varies)
    mask[varies] = selected
    return mask


def check_n_clusters(n_clusters: int, X: Floats) -> None:
    check_integer("n_clusters", n_clusters, 1)
    distinct = len(np.unique(X, axis=0))
    if n_clusters >= distinct:
        raise ValueError(f"n_clusters is {n_clusters}, but X has only {distinct} distinct samples")
