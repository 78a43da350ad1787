"""The normal, inverse-gamma posterior that SUGSVarSel and VarSelLCM's MICL share."""

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers

MEAN_PRECISION = 0.01  # the prior on a cluster's mean is worth this many samples


def group_statistics(X: Floats, labels: Integers, K: int) -> tuple[Floats, Floats, Floats]:
    """Each group's size, posterior means, and what it adds to the prior's sums of squares.

    X is centred, so the prior mean is 0.
    """
    members = (labels == np.arange(K)[:, None]).astype(np.float64)
    sizes = members.sum(axis=1)
    sums = members @ X
    means = sums / (sizes[:, None] + MEAN_PRECISION)
    return sizes, means, members @ X**2 - sums * means
