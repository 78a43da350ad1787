"""The mixture's own splits, which select their variables and so see what distances miss."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.constants import LEADING_COMPONENTS, SPARSE_THRESHOLD, TRIAL_ITERATIONS
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.spectrum import principal_components, unit_length


@dataclass(frozen=True)
class Split:
    share: Floats  # of each sample's weight, for the new cluster
    gain: float  # in `Posterior.separation`


def sparse_cuts(data: Data) -> Iterator[Mask]:
    """The samples cut in two along each of several sparse components, the weaker ones too."""
    E = data.residuals(np.ones(len(data)))
    for _ in range(min(LEADING_COMPONENTS, *E.shape)):
        position = unit_length(_sparse_component(E))
        if (side := two_means(position)).any():
            yield side
        E = E - np.outer(position, position @ E)


def best_split(data: Data, fit: Posterior, k: int, rows: Integers) -> Split | None:
    """Try a few cuts of cluster k, refitting its samples only."""
    if len(rows) < 4 or not data.n_variables:
        return None
    cluster, q = data.of_samples(rows), fit.q.of_cluster(k, rows)
    offset = fit.log_bayes_factor - Posterior.of(cluster, q, np.zeros_like(fit.c)).log_bayes_factor

    def trial(start: Assignment) -> Posterior:
        return ascend(cluster, start, offset, max_iter=TRIAL_ITERATIONS, learn_nu=False).fit

    sides = (two_means(position) for position in _directions(cluster, q.u[0], fit))
    cuts = {(side ^ side[0]).tobytes(): side for side in sides if 1 < side.sum() < len(side) - 1}
    if not cuts:
        return None
    best = max((trial(q.split(0, side * 1.0)) for side in cuts.values()), key=Posterior.separation)
    share = np.zeros(len(data))
    share[rows] = best.q.r[1]
    return Split(share, best.separation() - trial(q).separation())


def _directions(data: Data, u: Floats, fit: Posterior) -> Iterator[Floats]:
    """Positions of the samples along lines on which a cluster may hide two."""
    E = data.residuals(u)
    # Variables that no split has used yet.
    yield _sparse_component(E)
    relevant = E * np.sqrt(data.per_residual(fit.c) / fit.c.max()).astype(E.dtype)
    yield principal_components(relevant, 1)[0]
    # A rare group, which the heavy tails pass off as outliers: those like the worst of them.
    relevant /= np.sqrt(u).astype(E.dtype)[:, None]
    yield relevant @ relevant[u.argmin()]


def _sparse_component(E: Floats) -> Floats:
    """Power iterations that keep only the loadings which stand out of their standard error."""
    position: Floats = principal_components(E, 1)[0]
    for _ in range(TRIAL_ITERATIONS):
        loadings, threshold = position @ E, SPARSE_THRESHOLD * np.linalg.norm(position)
        if np.abs(loadings).max() <= threshold:
            break
        position = E @ (loadings - loadings.clip(-threshold, threshold))
        position /= max(np.linalg.norm(position), 1e-12)
    return position


def two_means(position: Floats) -> Mask:
    """The cut of a line that leaves the least variance, or of each row's line."""
    ordered = np.sort(position).astype(np.float64)
    below = np.arange(1, ordered.shape[-1])
    sums = np.cumsum(ordered - ordered.mean(axis=-1, keepdims=True), axis=-1)[..., :-1]
    best = (sums**2 / (below * below[::-1])).argmax(axis=-1, keepdims=True)
    return np.asarray(position > np.take_along_axis(ordered, best, axis=-1))
