"""SUGSVarSel (Crook, Gatto and Kirk 2019), as R's sugsvarsel runs it.

A Dirichlet process mixture is fitted greedily, one sample at a time, in many orders. The symbols:
a group of c samples has l = l0 + c, v = v0 + c, means m and scaled sums of squares vS.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import MEAN_PRECISION as L0
from vbbench.methods.shared import group_statistics
from vbvarsel._helpers.arrays import Floats, Integers, Mask, check_choice, check_integer

CONCENTRATIONS = np.array([0.01, 0.1, 1, 5, 10, 15, 30, 50, 100])


class Pass(NamedTuple):
    labels: Integers
    selected: Mask
    score: float


def fit(
    X: Floats,
    seed: int,
    *,
    corrected: bool = False,
    starts: int = 6,
    start_fraction: float = 0.5,
    start_orderings: int = 10,
    orderings: int = 30,
    passes: int = 1,
) -> Clustering:
    """The best pass over `starts` first selections and `orderings` orders of the samples.

    `corrected` counts the prior's normalising constant once per cluster, as the marginal
    likelihood requires. The package counts it once in all.
    """
    X, varies = shared.varying_columns(X)
    check_integer("starts", starts, 1)
    check_integer("start_orderings", start_orderings, 1)
    check_integer("orderings", orderings, 1)
    check_integer("passes", passes, 1)
    check_choice("corrected", corrected, (True, False))
    if not 0 < start_fraction <= 1:
        raise ValueError(f"start_fraction must be above 0 and at most 1, not {start_fraction!r}")
    rng = np.random.default_rng(seed)
    n, p = X.shape

    def orders(count: int) -> Integers:
        return np.array([np.arange(n), *(rng.permutation(n) for _ in range(count - 1))])

    results = []
    for _ in range(starts):
        subset = X[:, rng.choice(p, max(1, int(start_fraction * p)), replace=False)]
        trials = run_passes(
            subset, np.ones(subset.shape[1], bool), orders(start_orderings), corrected
        )
        start = select(X, max(trials, key=lambda trial: trial.score).labels, corrected).selected
        results += run_passes(X, start, orders(orderings), corrected, passes)
    best = max(results, key=lambda result: result.score)
    return Clustering(
        best.labels, shared.among_all(best.selected, varies), {"log_marginal": best.score}
    )


def run_passes(
    X: Floats, selected: Mask, orders: Integers, corrected: bool, passes: int = 1
) -> list[Pass]:
    """One result per order of the samples of centred X; a pass hands its selection to the next."""
    results = [select(X, labels, corrected) for labels in allocate(X, selected, orders)]
    for _ in range(passes - 1):
        results = [
            select(X, allocate(X, result.selected, order[None])[0], corrected)
            for result, order in zip(results, orders, strict=True)
        ]
    return results


def select(X: Floats, labels: Integers, corrected: bool) -> Pass:
    """Switch on the variables whose marginal likelihood is higher with the clusters."""
    v0, vS0 = _prior(X)
    A = np.log(L0) / 2 + v0 / 2 * np.log(vS0) - gammaln(v0 / 2)

    def B(groups: Integers) -> Floats:
        sizes, _, squares = group_statistics(X, groups, groups.max() + 1)
        v = v0 + sizes
        # c/4 is the package's; the exact c/2 would shift every score alike.
        constant = gammaln(v / 2) - sizes / 4 * np.log(np.pi) - np.log(L0 + sizes) / 2
        total: Floats = constant.sum() - v / 2 @ np.log(vS0 + squares)
        return total

    on = (labels.max() + 1 if corrected else 1) * A + B(labels)
    off = A + B(np.zeros_like(labels))
    return Pass(labels, on > off, float(np.maximum(on, off).sum()))


def allocate(X: Floats, selected: Mask, orders: Integers) -> Integers:
    """Give each sample in turn its most probable cluster, in all orders at once.

    A cluster not yet opened holds the prior, so the first such slot is the new cluster.
    """
    runs, n = orders.shape
    v0, vS0 = _prior(X)
    on, off = np.ascontiguousarray(X[:, selected]), X[:, ~selected]
    d = on.shape[1]
    c = np.arange(n + 1)
    shrinkage, power = (L0 + c) / (L0 + c + 1), (v0 + c + 1) / 2
    t_constant = gammaln(power) - gammaln(power - 0.5) + np.log(shrinkage / np.pi) / 2
    by_size = d * t_constant + np.log(np.maximum(c, 1))
    new_cluster_odds = _new_cluster_odds(n)

    # Clusters come first, so that those in use are one contiguous block.
    sizes = np.zeros((n + 1, runs), dtype=np.intp)
    log_vS = np.full((n + 1, runs), np.log(vS0[selected]).sum())
    m = np.zeros((0, runs, d))
    precision = np.zeros((0, runs, d))  # l / ((l + 1) vS)
    off_m, off_vS = np.zeros((runs, off.shape[1])), np.tile(vS0[~selected], (runs, 1))
    opened = np.zeros(runs, dtype=np.intp)
    labels = np.empty((runs, n), dtype=np.intp)
    run = np.arange(runs)
    for i, rows in enumerate(orders.T):
        K = opened.max() + 1
        if len(m) < K:
            m = np.concatenate([m, np.zeros((K, runs, d))])
            unopened = np.tile(shrinkage[0] / vS0[selected], (K, runs, 1))
            precision = np.concatenate([precision, unopened])
        x = on[rows]
        growth = x - m[:K]  # becomes the factor by which vS would grow on taking x
        growth *= growth
        growth *= precision[:K]
        growth += 1
        log_growth = np.log(growth) @ np.ones(d)
        scores = by_size[sizes[:K]] - log_vS[:K] / 2 - power[sizes[:K]] * log_growth
        scores[opened, run] += new_cluster_odds[i]
        scores[c[:K, None] > opened] = -np.inf
        if opened.min() <= 1:
            # The package scores a lone cluster on the variables that are switched off as well.
            residual = off[rows] - off_m
            off_growth = 1 + shrinkage[i] * residual**2 / off_vS
            density = t_constant[i] - np.log(off_vS) / 2 - power[i] * np.log(off_growth)
            scores[0] += (opened == 1) * density.sum(axis=1)
            off_m += residual / (L0 + i + 1)
            off_vS *= off_growth

        labels[run, rows] = k = scores.argmax(axis=0)
        size = sizes[k, run]
        m[k, run] += (x - m[k, run]) / (L0 + 1 + size)[:, None]
        precision[k, run] *= (shrinkage[size + 1] / shrinkage[size])[:, None] / growth[k, run]
        log_vS[k, run] += log_growth[k, run]
        sizes[k, run] = size + 1
        opened += size == 0
    return labels


def _prior(X: Floats) -> tuple[int, Floats]:
    v0 = X.shape[1]
    return v0, v0 * np.einsum("ij,ij->j", X, X) / (len(X) - 1) / 5


def _new_cluster_odds(n: int) -> Floats:
    """Log prior odds of a new cluster against one of size 1, after 0, 1, ... samples.

    The package's weights on the concentration ignore the allocations, so one table serves all.
    """
    b = CONCENTRATIONS
    log_q = 9 * np.log(b) - b - np.log(np.arange(n)[:, None] + b).cumsum(axis=0)
    q = np.exp(log_q - log_q.max(axis=1, keepdims=True))
    odds: Floats = np.log(q @ b / q.sum(axis=1))
    return odds
