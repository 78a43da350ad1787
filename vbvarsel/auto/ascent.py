"""Coordinate ascent on the bound with the number of clusters held."""

from dataclasses import dataclass

from vbvarsel.auto.model import Assignment, Fit
from vbvarsel.auto.scores import Scores
from vbvarsel.core.arrays import Floats


@dataclass(frozen=True)
class Ascent:
    fit: Fit
    trace: list[float]
    converged: bool


def ascend(
    data: Scores,
    q: Assignment,
    offset: Floats,
    *,
    max_iter: int,
    T: float = 1.0,
    tol: float = 1e-3,
    learn_nu: bool = True,
) -> Ascent:
    """Climb from `q` until an iteration gains less than `tol` per sample.

    The climb also ends before a cluster would lose its last sample: only a merge removes one.
    """
    fit = previous = Fit.of(data, q, offset)
    trace: list[float] = []
    for _ in range(max_iter):
        q = fit.parameters().assign(data, q.nu, T, q.r if learn_nu else None)
        if not q.fills_every_cluster():
            return Ascent(previous, trace[:-1] or [previous.bound(T)], converged=False)
        previous, fit = fit, Fit.of(data, q, offset, fit.c)
        trace.append(fit.bound(T))
        # The start need not be a member of the variational family, so its bound does not count.
        if len(trace) > 1 and trace[-1] - trace[-2] < tol * len(data):
            return Ascent(fit, trace, converged=True)
    return Ascent(fit, trace, converged=False)
