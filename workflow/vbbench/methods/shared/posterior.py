"""The E-step of a mixture."""

import numpy as np

from vbvarsel._helpers.arrays import Floats


def memberships(log_joint: Floats) -> tuple[Floats, Floats]:
    """Membership probabilities and the log-likelihood, from log densities of shape ... x K x n."""
    top = log_joint.max(axis=-2, keepdims=True)
    # The floor keeps out subnormal numbers, on which arithmetic is very slow.
    t = np.exp(np.maximum(log_joint - top, -500))
    totals = t.sum(axis=-2, keepdims=True)
    t /= totals
    return t, (top + np.log(totals)).sum(axis=(-2, -1))
