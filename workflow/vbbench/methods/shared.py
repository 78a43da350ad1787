"""Input checks and numerical steps that several comparison methods use."""

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask, check_integer

MEAN_PRECISION = 0.01  # the prior on a cluster's mean is worth this many samples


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


def compact(X: Floats) -> Floats:
    """The same points, rotated into at most as many dimensions as there are samples."""
    return X if X.shape[1] <= len(X) else np.asarray(np.linalg.qr(X.T, mode="r")).T.copy()


def memberships(log_joint: Floats) -> tuple[Floats, Floats]:
    """Membership probabilities and the log-likelihood, from log densities of shape ... x K x n."""
    top = log_joint.max(axis=-2, keepdims=True)
    # The floor keeps out subnormal numbers, on which arithmetic is very slow.
    t = np.exp(np.maximum(log_joint - top, -500))
    totals = t.sum(axis=-2, keepdims=True)
    t /= totals
    return t, (top + np.log(totals)).sum(axis=(-2, -1))


def group_statistics(X: Floats, labels: Integers, K: int) -> tuple[Floats, Floats, Floats]:
    """Each group's size, posterior means, and what it adds to the prior's sums of squares.

    The prior is normal, inverse-gamma, as in SUGSVarSel and MICL. X is centred, so its mean is 0.
    """
    members = (labels == np.arange(K)[:, None]).astype(np.float64)
    sizes = members.sum(axis=1)
    sums = members @ X
    means = sums / (sizes[:, None] + MEAN_PRECISION)
    return sizes, means, members @ X**2 - sums * means


# The weight step and the gap statistic of both sparse methods (Witten and Tibshirani 2010).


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
