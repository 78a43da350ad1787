"""Many runs of k-means at once. The first axis of every array is the run."""

import numpy as np

from vbvarsel.arrays import Floats, Integers

MAX_ITERATIONS = 40
MOVING_SHARE = 0.6
SETTLED_SHARE = 0.002
CULL_EVERY = 6  # iterations, after which the worse half of the runs is given up
LLOYD_ITERATIONS = 8


def kmeans(points: Floats, labels: Integers, K: int) -> tuple[Integers, Floats]:
    """Improve each run's labels by Hartigan's rule, and return them with the variance explained.

    Lloyd's rule, which scikit-learn uses, hardly moves a sample when there are as many dimensions
    as samples, since each sample drags its own centre along. Hartigan's discounts that.
    """
    labels, best, explained = labels.copy(), labels.copy(), np.full(len(labels), -np.inf)
    N, running, rng = len(points), np.arange(len(labels)), np.random.default_rng(0)
    # With these two rows, one product gives every squared distance.
    extended = np.vstack([points.T, np.ones(N), np.square(points).sum(axis=1)], dtype=points.dtype)
    for iteration in range(1, MAX_ITERATIONS + 1):
        own = labels + K * np.arange(len(labels))[:, None]  # as rows of (runs x K) tables
        cells = own * N + np.arange(N)
        sizes = np.bincount(own.ravel(), minlength=K * len(labels)).astype(points.dtype)
        members = np.zeros((len(sizes), N), dtype=points.dtype)
        members.ravel()[cells] = 1
        centres = members @ points / np.maximum(sizes, 1)[:, None]
        lengths = np.einsum("kd,kd->k", centres, centres)
        gains = (sizes * lengths).reshape(-1, K).sum(axis=1)
        better = (gains > explained[running]) & sizes.reshape(-1, K).all(axis=1)
        best[running[better]], explained[running[better]] = labels[better], gains[better]

        joining = np.column_stack([-2 * centres, lengths, np.ones_like(lengths)])
        cost = (joining * (sizes / (sizes + 1))[:, None]) @ extended
        staying = cost.ravel()[cells] * ((sizes + 1) / np.maximum(sizes - 1, 1))[own]
        cost.ravel()[cells] = staying
        cost = cost.reshape(-1, K, N)
        restless = cost.min(axis=1) < staying
        # If all moved at once, pairs of samples could swap places for ever.
        run, sample = np.nonzero(restless & (rng.random(N) < MOVING_SHARE))
        labels[run, sample] = cost[run, :, sample].argmin(axis=1)
        kept = restless.sum(axis=1) > SETTLED_SHARE * N
        if iteration % CULL_EVERY == 0:
            kept &= gains >= np.median(gains)
        if not kept.any():
            break
        labels, running = labels[kept], running[kept]
    return best, explained


def seeded(points: Floats, K: int, n_runs: int, rng: np.random.Generator) -> Integers:
    """Starting labels by k-means++, for points of length 1."""
    labels = np.zeros((n_runs, len(points)), dtype=np.intp)
    nearest = np.full(labels.shape, 4.0)
    for k in range(K):
        cumulative = np.maximum(nearest, 1e-12).cumsum(axis=1)
        seeds = (cumulative < rng.random((n_runs, 1)) * cumulative[:, -1:]).sum(axis=1)
        distance = 2 - 2 * points[seeds] @ points.T
        labels[distance < nearest] = k
        nearest = np.minimum(nearest, distance)
    return labels


def within_shares(stack: Floats, at_most: int) -> Floats:
    """For each centred data set in a stack, the share of variance within 2, 3, ... clusters.

    Each K starts from the last, with its widest cluster cut across its leading component. That
    needs no seed, and Lloyd's rule serves, as there are few dimensions.
    """
    stack = np.ascontiguousarray(stack)
    across = np.ascontiguousarray(stack.swapaxes(1, 2))
    squares, sets = np.einsum("bnd,bnd->bn", stack, stack), np.arange(len(stack))
    members = np.ones((len(stack), 1, stack.shape[1]), dtype=stack.dtype)
    shares = []
    for _ in range(2, at_most + 1):
        centres, within = _centres(stack, squares, members)
        widest = within.argmax(axis=1)
        own = (stack - centres[sets, widest, None]) * members[sets, widest, :, None]
        axis = np.linalg.eigh(own.swapaxes(1, 2) @ own)[1][..., -1:]
        moved = ((own @ axis)[..., 0] > 0).astype(stack.dtype)
        members[sets, widest] -= moved
        members = np.concatenate([members, moved[:, None]], axis=1)
        for _ in range(LLOYD_ITERATIONS):
            centres = _centres(stack, squares, members)[0]
            closeness = centres @ across
            closeness -= np.square(centres).sum(axis=2, keepdims=True) / 2
            members = (closeness == closeness.max(axis=1, keepdims=True)).astype(stack.dtype)
        shares.append(_centres(stack, squares, members)[1].sum(axis=1) / squares.sum(axis=1))
    return np.column_stack(shares).clip(0)


def _centres(stack: Floats, squares: Floats, members: Floats) -> tuple[Floats, Floats]:
    """Each cluster's mean, and its sum of squares about that."""
    sizes = members.sum(axis=2)
    centres = members @ stack / np.maximum(sizes, 1)[..., None]
    return centres, (members @ squares[..., None])[..., 0] - sizes * np.square(centres).sum(axis=2)
