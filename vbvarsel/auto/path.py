"""A mixture for each number of clusters, built around the groups that gaps set apart."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from operator import itemgetter

import numpy as np

from vbvarsel.arrays import Integers
from vbvarsel.auto.ascent import Climb
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.propose import Proposer
from vbvarsel.auto.propose.kmeans import closest_pairs, merged


class Path:
    """Coarser partitions merge the groups, and finer ones cut within them.

    With `hold`, the mixture takes these partitions as they are. Otherwise it may move samples, and
    cut by its own splits. Each fit is made when first asked for.
    """

    def __init__(
        self,
        proposer: Proposer,
        groups: Integers,
        report: Callable[[Posterior], None],
        *,
        hold: bool,
    ) -> None:
        self.groups, self.n_groups, self.data = groups, int(groups.max()) + 1, proposer.data
        self._proposer, self._report, self._hold = proposer, report, hold
        self._partitions: dict[int, Integers | None] = {self.n_groups: groups}
        self._climbs: dict[int, Climb | None] = {}

    def __getitem__(self, K: int) -> Climb:
        climb = self._climb(K)
        assert climb is not None
        return climb

    def numbers(self, first: int, last: int) -> list[int]:
        """Those from `first` to `last` that the data can fill."""
        fill = self.partition if self._hold else self._climb
        return list(takewhile(lambda K: fill(K) is not None, range(first, last + 1)))

    def _climb(self, K: int) -> Climb | None:
        if K not in self._climbs:
            climbs = [self._proposer.climb(start, hold=self._hold) for start in self._starts(K)]
            best = max(climbs, key=lambda climb: climb.fit.separation(), default=None)
            self._climbs[K] = best
            if best:
                self._report(best.fit)
        return self._climbs[K]

    def _starts(self, K: int) -> Iterator[Assignment]:
        coarser = None if self._hold or self.n_groups >= K else self._climb(K - 1)
        split = self._proposer.split(coarser.fit) if coarser else None
        if split:
            yield split
        # From one group, k-means is a second opinion. From several, it is needed only to fill K.
        if not (split and self.n_groups > 1) and (labels := self.partition(K)) is not None:
            yield Assignment.of_labels(labels)
        if K == 1 and not self._hold and (halves := self._proposer.first_split):
            yield halves.q.merge(0, 1)  # one cluster too may do better with a split's variables

    def partition(self, K: int) -> Integers | None:
        """The labels that the mixture starts from, or None if the data cannot fill K clusters."""
        points = self._proposer.points
        if K in self._partitions:
            return self._partitions[K]
        if self.n_groups > K:
            finer = self.partition(K + 1)
            assert finer is not None
            self._partitions[K] = merged(finer, *closest_pairs(points, finer)[0])
        else:
            coarser = self.partition(K - 1)
            self._partitions[K] = None if coarser is None else self._best_cut(coarser)
        return self._partitions[K]

    def _best_cut(self, labels: Integers) -> Integers | None:
        """The labels once k-means has given one more cluster to the group that gains most by it."""
        cuts = []
        for group in range(self.n_groups):
            rows = np.flatnonzero(self.groups == group)
            names = np.append(np.unique(labels[rows]), labels.max() + 1)
            coarse, fine = (self._proposer.kmeans(K, rows) for K in (len(names) - 1, len(names)))
            if coarse and fine:
                cuts.append((fine.explained - coarse.explained, rows, names[fine.labels]))
        if not cuts:
            return None
        _, rows, cut = max(cuts, key=itemgetter(0))
        finer = labels.copy()
        finer[rows] = cut
        return finer
