"""The search over the number of clusters: split past the answer, merge back, then choose."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

import numpy as np

from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.correlation import temperature
from vbvarsel.auto.model import Assignment, Fit, null_offset
from vbvarsel.auto.moves import best_split, ranked_merges
from vbvarsel.auto.scores import Scores

MOVE_ITERATIONS = 12
MERGES_TRIED = 2
PATIENCE = 1
POWER = 0.5


@dataclass(frozen=True)
class Visit:
    fit: Fit
    temperature: float


@dataclass
class Search:
    data: Scores
    report: Callable[[Fit], None]
    path: dict[int, Visit] = field(default_factory=dict)  # the best fit at each K

    def __post_init__(self) -> None:
        self._offset = null_offset(self.data)

    def run(self, at_least: int, at_most: int) -> None:
        one = self._refit(Assignment.gaussian(np.ones((1, len(self.data)))), 1.0)
        self._record(one)
        self._shrink(self._grow(one, at_least, at_most))

    def _grow(self, fit: Fit, at_least: int, at_most: int) -> Fit:
        record, misses = fit.evidence + fit.log_prior, 0
        while fit.n_clusters < at_most and (misses < PATIENCE or fit.n_clusters < at_least):
            K = fit.n_clusters
            splits = [split for k in range(K) if (split := best_split(self.data, fit, k))]
            if not splits:
                break
            splits.sort(key=lambda split: -split.gain)
            n_gains = sum(split.gain > 0 for split in splits)
            q = fit.q
            for split in splits[: max(1, min(n_gains, (K + 1) // 2, at_most - K))]:
                q = q.split(split.cluster, split.share)
            fit = self._refit(q, 1.0)
            self.report(fit)
            misses = 0 if fit.evidence + fit.log_prior > record else misses + 1
            record = max(record, fit.evidence + fit.log_prior)
        return fit

    def _shrink(self, fit: Fit) -> None:
        while fit.n_clusters > 1:
            T = self._record(fit).temperature ** POWER
            pairs = ranked_merges(fit, T)[: MERGES_TRIED if fit.n_clusters < 10 else 1]
            trials = [self._refit(fit.q.merge(*pair), T) for pair in pairs]
            fit = max(trials, key=lambda trial: trial.bound(T))
        self._record(fit)

    def _refit(self, q: Assignment, T: float) -> Fit:
        return ascend(self.data, q, self._offset, max_iter=MOVE_ITERATIONS, T=T).fit

    def _record(self, fit: Fit) -> Visit:
        visit = Visit(fit, temperature(self.data, fit))
        held = self.path.get(fit.n_clusters)
        if held is None or fit.bound(held.temperature) > held.fit.bound(held.temperature):
            self.path[fit.n_clusters] = visit
        self.report(fit)
        return visit


def melting_point(path: dict[int, Visit], K: int) -> float:
    """The temperature above which some fit with fewer clusters beats the one with K."""
    fit, lowest = path[K].fit, inf
    for simpler in (visit.fit for k, visit in path.items() if k < K):
        gain, cost = fit.evidence - simpler.evidence, simpler.log_prior - fit.log_prior
        lowest = min(lowest, gain / max(cost, 1.0))
    return lowest


def choose(path: dict[int, Visit]) -> int:
    """The most clusters that survive their own temperature, or else those that come closest."""
    melting = {K: melting_point(path, K) for K in path if K > 1}
    margins = {K: point / path[K].temperature for K, point in melting.items() if point > 1}
    return max(margins, key=lambda K: (min(margins[K], 1.0), K), default=1)
