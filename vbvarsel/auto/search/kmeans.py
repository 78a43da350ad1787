"""Many runs of k-means at once. The first axis of every array is the run."""

import numpy as np

from vbvarsel.arrays import Floats, Integers

MAX_ITERATIONS = 40
MOVING_SHARE = 0.6
LLOYD_ITERATIONS = 8


def kmeans(points: Floats, labels: Integers, K: int) -> tuple[Integers, Floats]:
    """Improve each run's labels by Hartigan's rule, and return them with the variance explained.

    Lloyd's rule, which scikit-learn uses, hardly moves a sample when there are as many dimensions
    as samples, since each sample drags its own centre along. Hartigan's discounts that.
    """
    labels, best, explained = labels.copy(), labels.copy(), np.full(len(labels), -np.inf)
    squares = np.einsum("nd,nd->n", points, points)
    running, rng = np.arange(len(labels)), np.random.default_rng(0)
    for _ in range(MAX_ITERATIONS):
        members = labels[:, None] == np.arange(K)[:, None]
        sizes = members.sum(axis=2, keepdims=True).astype(points.dtype)
        centres = members.reshape(-1, len(points)).astype(points.dtype) @ points
        centres /= np.maximum(sizes, 1).reshape(-1, 1)
        lengths = np.einsum("kd,kd->k", centres, centres).reshape(sizes.shape)
        gains = (sizes * lengths).sum(axis=(1, 2))
        better = (gains > explained[running]) & sizes.all(axis=(1, 2))
        best[running[better]], explained[running[better]] = labels[better], gains[better]

        cost = (-2 * centres @ points.T).reshape(members.shape)
        cost += lengths
        cost += squares
        cost *= np.where(members, sizes / np.maximum(sizes - 1, 1), sizes / (sizes + 1))
        wanted = cost.argmin(axis=1)
        unsettled = (wanted != labels).any(axis=1)
        if not unsettled.any():
            break
        # If all moved at once, pairs of samples could swap places for ever.
        labels = np.where(rng.random(len(points)) < MOVING_SHARE, wanted, labels)[unsettled]
        running = running[unsettled]
    return best, explained


def seeded(points: Floats, K: int, n_runs: int, rng: np.random.Generator) -> Integers:
    """Starting labels by k-means++, for points of length 1."""
    labels = np.zeros((n_runs, len(points)), dtype=np.intp)
    nearest = np.full(labels.shape, 4.0)
    for k in range(K):
        seeds = (np.maximum(nearest, 1e-12) / rng.exponential(size=labels.shape)).argmax(axis=1)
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
