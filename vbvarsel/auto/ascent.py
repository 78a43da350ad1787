"""Coordinate ascent on the bound with the number of clusters held."""

from dataclasses import dataclass

import numpy as np

from vbvarsel.arrays import Floats
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior

TOL = 1e-5  # gain per sample
ROUGH_TOL = 1e-3
SETTLED = 0.01  # change in responsibilities per sample


@dataclass(frozen=True)
class Climb:
    fit: Posterior
    trace: list[float]
    converged: bool


def ascend(
    data: Data,
    q: Assignment,
    offset: Floats,
    *,
    max_iter: int,
    T: float = 1.0,
    roughly: bool = True,
    learn_nu: bool = True,
    hold: bool = False,
) -> Climb:
    """Climb from `q` until the bound levels off or, if `roughly`, the samples stop moving.

    The climb also ends before a cluster would lose its last sample: only a merge removes one.
    With `hold`, the samples keep their clusters, and every other factor climbs.
    """
    fit = previous = Posterior.of(data, q, offset)
    trace: list[float] = []
    for _ in range(max_iter):
        q = fit.parameters().assign(data, q.nu, T, q.r if learn_nu or hold else None, hold=hold)
        if not q.fills_every_cluster():
            return Climb(previous, trace[:-1] or [previous.bound(T)], converged=False)
        previous, fit = fit, Posterior.of(data, q, offset, fit.c)
        trace.append(fit.bound(T))
        # The start need not be a member of the variational family, so its bound does not count.
        if len(trace) < 2:
            continue
        gain = trace[-1] - trace[-2]
        if gain < (ROUGH_TOL if roughly else TOL) * len(data) or (
            roughly
            and gain < ROUGH_TOL * abs(trace[-1])
            and np.abs(q.r - previous.q.r).sum() < SETTLED * len(data)
        ):
            return Climb(fit, trace, converged=True)
    return Climb(fit, trace, converged=False)
