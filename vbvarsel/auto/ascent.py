"""Coordinate ascent on the bound with the number of clusters held."""

from dataclasses import dataclass

from vbvarsel.arrays import Floats
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.constants import MAX_ITERATIONS, TOLERANCE
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior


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
    max_iter: int = MAX_ITERATIONS,
    learn_nu: bool = True,
    hold: bool = False,
) -> Climb:
    """Climb from `q` until the bound levels off, or a cluster would lose its last sample.

    With `hold`, the samples keep their clusters, and every other factor climbs.
    """
    fit = Posterior.of(data, q, offset)
    trace: list[float] = []
    for _ in range(max_iter):
        q = fit.parameters().assign(data, q.nu, q.r if learn_nu or hold else None, hold=hold)
        if not q.fills_every_cluster():
            return Climb(fit, trace or [fit.bound()], converged=False)
        fit = Posterior.of(data, q, offset, fit.c)
        trace.append(fit.bound())
        # The start need not be a member of the variational family, so its bound does not count.
        if len(trace) > 1 and trace[-1] - trace[-2] < TOLERANCE * len(data):
            return Climb(fit, trace, converged=True)
    return Climb(fit, trace, converged=False)
