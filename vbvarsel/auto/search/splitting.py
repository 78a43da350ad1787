"""The search led by the bound: split past the answer, then merge back to one cluster."""

from collections.abc import Callable
from math import sqrt

import numpy as np

from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.search.choice import choose
from vbvarsel.auto.search.moves import best_split, ranked_merges
from vbvarsel.auto.search.path import SearchPath, Visit
from vbvarsel.auto.search.starts import Spectrum

MOVE_ITERATIONS = 12
SCREEN_ITERATIONS = 3
SAMPLES_PER_START = 15  # the bisection makes no more clusters than this many samples each fill
FEW_CLUSTERS = 8  # up to here fits are cheap, and the search tries more of them


def search_by_bound(
    data: Data, at_least: int, at_most: int, report: Callable[[Visit], None]
) -> SearchPath:
    search = _SplitAndMerge(data, report)
    search.run(at_least, at_most if data.n_variables else 1)
    K, T = choose(search.path, data)
    return SearchPath(
        search.path, {k: visit.fit.separation(T) for k, visit in search.path.items()}, K, T
    )


class _SplitAndMerge:
    """Fills `path` with the best fit at each K, and passes every step's fit to `report`."""

    def __init__(self, data: Data, report: Callable[[Visit], None]) -> None:
        self.data, self._report = data, report
        self._offset = data.null_offset()
        self.path: dict[int, Visit] = {}

    def run(self, at_least: int, at_most: int) -> None:
        one = self._refit(Assignment.gaussian(np.ones((1, len(self.data)))))
        # Two clusters can lose where three win, as when the largest lies between the others.
        self._shrink(self._grow(one, max(at_least, 3), at_most))
        if at_most == 1:
            return
        spectrum = Spectrum(self.data)
        if len(spectrum.components) > 0:
            supported = max(FEW_CLUSTERS, len(self.data) // SAMPLES_PER_START)
            start = spectrum.bisection(min(at_most, supported))
            self._shrink(self._refit(Assignment.of_labels(start)))
        if len(spectrum.components) > 1 and at_most >= 3:
            trials = (
                self._refit(Assignment.of_labels(labels), max_iter=SCREEN_ITERATIONS)
                for labels in spectrum.thirds()
            )
            best = max(trials, key=Posterior.separation)
            self._shrink(self._refit(best.q))

    def _grow(self, fit: Posterior, at_least: int, at_most: int) -> Posterior:
        """Split in rounds, the best splits first, until a round gains nothing."""
        gained = True
        while (K := fit.n_clusters) < at_most and (gained or at_least > K):
            splits = [split for k in range(K) if (split := best_split(self.data, fit, k))]
            if not splits:
                break
            splits.sort(key=lambda split: -split.gain)
            n_gains = sum(split.gain > 0 for split in splits)
            q = fit.q
            # The best split is tried even if it loses alone: the other clusters may gain by it.
            for split in splits[: max(1, min(n_gains, (K + 1) // 2, at_most - K))]:
                q = q.split(split.cluster, split.share)
            before, fit = fit, self._refit(q)
            gained = fit.separation() > before.separation()
            self._report(Visit.of(self.data, fit))
        return fit

    def _shrink(self, fit: Posterior) -> None:
        """Merge pair by pair down to one cluster, recording each fit on the way."""
        while True:
            # Halfway, on a log scale, between no tempering and the one that melts false clusters.
            T = sqrt(self._record(fit).redundancy)
            if fit.n_clusters == 1:
                return
            pairs = ranked_merges(self.data, fit, T)[: 2 if fit.n_clusters <= FEW_CLUSTERS else 1]
            trials = [self._refit(fit.q.merge(*pair), T) for pair in pairs]
            fit = trials[int(np.argmax([trial.bound(T) for trial in trials]))]

    def _refit(self, q: Assignment, T: float = 1.0, max_iter: int = MOVE_ITERATIONS) -> Posterior:
        return ascend(self.data, q, self._offset, max_iter=max_iter, T=T).fit

    def _record(self, fit: Posterior) -> Visit:
        visit = Visit.of(self.data, fit)
        held = self.path.setdefault(fit.n_clusters, visit)
        T = sqrt(min(visit.redundancy, held.redundancy))
        if fit.separation(T) > held.fit.separation(T):
            self.path[fit.n_clusters] = visit
        self._report(visit)
        return visit
