"""A mixture for each number of clusters, built around the groups that gaps set apart."""

from collections.abc import Callable, Iterator
from itertools import takewhile

import numpy as np

from vbvarsel.arrays import Integers
from vbvarsel.auto.ascent import Climb
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.gaps import Groups
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.propose import Proposer
from vbvarsel.auto.propose.kmeans import closest_pairs, explained_by, merged


class Path:
    """Coarser partitions merge the groups, and finer ones cut within them.

    With `hold`, the mixture takes these partitions as they are. Otherwise it may move samples, and
    cut by its own splits. Each fit is made when first asked for.
    """

    def __init__(
        self, proposer: Proposer, groups: Groups, report: Callable[[Posterior], None], *, hold: bool
    ) -> None:
        self.groups, self.data = groups, proposer.data
        self._proposer, self._report, self._hold = proposer, report, hold
        self._partitions: dict[int, Integers | None] = {groups.size: groups.labels}
        self._climbs: dict[int, Climb | None] = {}

    def __getitem__(self, K: int) -> Climb:
        climb = self._climb(K)
        assert climb is not None
        return climb

    def numbers(self, first: int, last: int) -> list[int]:
        """Those from `first` to `last` that the data can fill."""
        return list(takewhile(self._climb, range(first, last + 1)))

    def _climb(self, K: int) -> Climb | None:
        if K not in self._climbs:
            climbs = [self._proposer.climb(start, hold=self._hold) for start in self._starts(K)]
            best = max(climbs, key=lambda climb: climb.fit.separation(), default=None)
            self._climbs[K] = best
            if best:
                self._report(best.fit)
        return self._climbs[K]

    def _starts(self, K: int) -> Iterator[Assignment]:
        coarser = None if self._hold or self.groups.size >= K else self._climb(K - 1)
        split = self._proposer.split(coarser.fit) if coarser else None
        if split:
            yield split
        # From one group, k-means is a second opinion. From several, it is needed only to fill K.
        if not (split and self.groups.size > 1) and (labels := self._partition(K)) is not None:
            yield Assignment.of_labels(labels)
        if K == 1 and not self._hold:  # it too may do better with the variables that a split found
            yield from (fit.q.merge(0, 1) for fit in self._proposer.first_splits[1:2])

    def _partition(self, K: int) -> Integers | None:
        points = self._proposer.points
        if K in self._partitions:
            return self._partitions[K]
        if self.groups.size > K:
            finer = self._partition(K + 1)
            assert finer is not None
            self._partitions[K] = merged(finer, *closest_pairs(points, finer)[0])
        else:
            coarser = self._partition(K - 1)
            cuts = () if coarser is None else self._cuts(coarser)
            self._partitions[K] = max(cuts, key=lambda cut: explained_by(points, cut), default=None)
        return self._partitions[K]

    def _cuts(self, labels: Integers) -> Iterator[Integers]:
        """For each group in turn, the labels once k-means has given it one more cluster."""
        for group in range(self.groups.size):
            rows, finer = np.flatnonzero(self.groups.labels == group), labels.copy()
            names = np.append(np.unique(labels[rows]), labels.max() + 1)
            if (cut := self._proposer.kmeans(len(names), rows)) is not None:
                finer[rows] = names[cut]
                yield finer
