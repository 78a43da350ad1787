"""The weight step and the gap statistic of both sparse methods (Witten and Tibshirani 2010)."""

import numpy as np

from vbvarsel._helpers.arrays import Floats, Mask


def sparse_weights(scores: Floats, bound: float) -> Floats:
    """The w >= 0 that maximises w . scores with |w|_2 <= 1 and |w|_1 <= bound.

    The bisection is as coarse as sparcl's, because it decides which weights are exactly zero.
    """

    def l1_norm(threshold: float) -> float:
        excess = np.maximum(scores - threshold, 0)
        return float(excess.sum() / np.sqrt(excess @ excess))

    top = float(scores.max())
    if top <= 1e-5:
        raise ValueError("the variables' spread is too small to weigh them; rescale the data")
    threshold = 0.0
    if l1_norm(0) > bound:
        low, high = 0.0, top - 1e-5
        for _ in range(15):
            if high - low <= 1e-4:
                break
            middle = (low + high) / 2
            low, high = (low, middle) if l1_norm(middle) < bound else (middle, high)
        threshold = (low + high) / 2
    weights: Floats = np.maximum(scores - threshold, 0)
    return weights / float(np.linalg.norm(weights))


def settled(new: Floats, old: Floats) -> bool:
    return bool(np.abs(new - old).sum() <= 1e-4 * old.sum())


def gap_statistic(objectives: Floats, shuffled: Floats) -> Floats:
    """One gap per bound, from the data's objectives and those of copies x bounds."""
    gaps: Floats = np.log(objectives) - np.log(shuffled).mean(axis=0)
    return gaps


def first_maximum(gaps: Floats) -> int:
    """Rounding must not break the ties among bounds too large to bind."""
    tied: Mask = gaps >= gaps.max() - 1e-12
    return int(tied.argmax())
