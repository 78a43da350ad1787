"""Proposals to split a cluster or to merge two."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import gammaln

from vbvarsel.arrays import Floats, Mask
from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.correlation import principal_components
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import ALPHA0, Posterior, inclusion_log_odds

SPLIT_ITERATIONS = 6
SPARSE_ITERATIONS = 8
HUB_PAIRS = 10**7  # correlations examined in search of a hub


@dataclass(frozen=True)
class Split:
    cluster: int
    share: Floats  # of each sample's weight, for the new cluster
    gain: float  # in `Posterior.separation`


def best_split(data: Data, fit: Posterior, k: int) -> Split | None:
    """Try a few cuts of cluster k, refitting its own samples only. None if it cannot be cut."""
    rows = np.flatnonzero(fit.q.labels == k)
    if len(rows) < 2:
        return None
    own, q = data.of_samples(rows), fit.q.of_cluster(k, rows)
    offset = fit.log_bayes_factor - Posterior.of(own, q, np.zeros_like(fit.c)).log_bayes_factor
    trials = [
        ascend(own, q.split(0, side * 1.0), offset, max_iter=SPLIT_ITERATIONS, learn_nu=False).fit
        for side in _cuts(_directions(own, q.u[0], fit))
    ]
    if not trials:
        return None
    whole = ascend(own, q, offset, max_iter=2, learn_nu=False).fit
    best = max(trials, key=Posterior.separation)
    share = np.zeros(len(data))
    share[rows] = best.q.r[1]
    return Split(k, share, best.separation() - whole.separation())


def ranked_merges(data: Data, fit: Posterior, T: float) -> list[tuple[int, int]]:
    """Every pair of clusters, the most promising first, judged from the statistics alone."""
    evidence, sizes = [own.log_evidence() for own in fit.clusters], fit.q.r.sum(axis=1)
    logits = [fit.log_bayes_factor[span] + inclusion_log_odds(fit.c[span]) for span in data.spans]
    blocks = list(zip(fit.clusters, evidence, logits, data.weights, strict=True))
    bounds: dict[tuple[int, int], float] = {}
    for k in range(fit.n_clusters - 1):
        later = slice(k + 1, None)
        bound = gammaln(ALPHA0 + sizes[k] + sizes[later])
        for clusters, apart, logit, weight in blocks:
            change = clusters.pooled(k, later).log_evidence() - apart[k] - apart[later]
            bound += weight * np.maximum(logit + change, 0).sum(axis=1) / T
        bound -= gammaln(ALPHA0 + sizes[k]) + gammaln(ALPHA0 + sizes[later])
        bounds |= {(k, other): value for other, value in enumerate(bound, k + 1)}
    return sorted(bounds, key=bounds.__getitem__, reverse=True)


def _cuts(directions: Iterator[Floats]) -> list[Mask]:
    """The distinct ways to cut one cluster in two along these directions."""
    cuts: list[Mask] = []
    for direction in directions:
        side = two_means(direction)
        differences = [np.count_nonzero(side != cut) for cut in cuts]
        near = min(side.sum(), (~side).sum()) // 10
        if side.any() and all(near < count < len(side) - near for count in differences):
            cuts.append(side)
    return cuts


def _directions(data: Data, u: Floats, fit: Posterior) -> Iterator[Floats]:
    """Positions of the samples along lines on which a cluster may hide two."""
    E = data.residuals(u)
    relevant = E * np.sqrt(data.per_residual(fit.c) + 1e-3).astype(E.dtype)
    yield from principal_components(relevant, 2)
    # Variables that no split has used yet.
    leading = principal_components(E, 1)[0]
    yield _sparsify(E, leading)
    if fit.n_clusters == 1:
        yield _sparsify(E, _hub(E, leading))
    # A rare group, which the heavy tails pass off as outliers: those like the worst of them.
    relevant /= np.sqrt(u).astype(E.dtype)[:, None]
    yield relevant @ relevant[u.argmin()]


def _hub(E: Floats, leading: Floats) -> Floats:
    """The variable with the strongest correlations, plus its partners.

    A few relevant variables among thousands barely tilt the leading component, but they do stand
    out in pairs. The variables that load most on that component are examined.
    """
    n_samples, n_variables = E.shape
    examined = np.argsort(-np.abs(leading @ E))[: max(1, HUB_PAIRS // n_variables)]
    z = E[:, examined].T @ E
    z[np.arange(len(examined)), examined] = 0
    limit = 3 * sqrt(n_samples)  # three standard errors
    z -= z.clip(-limit, limit)
    hub = np.einsum("ij,ij->i", z, z).argmax()
    z[hub, examined[hub]] = max(np.abs(z[hub]).max(), 1.0)
    return np.asarray(E @ z[hub])


def _sparsify(E: Floats, position: Floats) -> Floats:
    """Power iterations that keep only the loadings more than two standard errors from 0."""
    for _ in range(SPARSE_ITERATIONS):
        loadings = position @ E
        threshold = min(2 * np.linalg.norm(position), 0.7 * np.abs(loadings).max())
        position = E @ (loadings - loadings.clip(-threshold, threshold))
        position /= max(np.linalg.norm(position), 1e-12)
    return position


def two_means(position: Floats) -> Mask:
    """The cut of a line that leaves the least variance."""
    ordered = np.sort(position).astype(np.float64)
    below = np.arange(1, len(ordered))
    explained = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * below[::-1])
    return np.asarray(position > ordered[explained.argmax()])
