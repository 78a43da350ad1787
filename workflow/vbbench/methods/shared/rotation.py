"""Fewer columns for methods that see only the distances between samples."""

import numpy as np

from vbvarsel._helpers.arrays import Floats


def compact(X: Floats) -> Floats:
    """The same points, rotated into at most as many dimensions as there are samples."""
    return X if X.shape[1] <= len(X) else np.asarray(np.linalg.qr(X.T, mode="r")).T.copy()
