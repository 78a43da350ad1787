"""Step 1: propose partitions, by k-means and by the mixture's own sparse splits."""

from collections.abc import Iterator

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.ascent import Climb, ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.propose.kmeans import as_points, kmeans
from vbvarsel.auto.propose.splits import Split, best_split, sparse_cuts


class Proposer:
    """Remembers its work on each set of samples, since most sets recur."""

    def __init__(self, data: Data, positions: Floats) -> None:
        self.data, self.points = data, as_points(positions)
        self._offset = data.null_offset()
        self._kmeans: dict[tuple[bytes, int], Integers | None] = {}
        self._splits: dict[bytes, Split | None] = {}
        # Two clusters can lose where three win, as when the largest lies between the others.
        self.first_splits = [self.climb(Assignment.gaussian(np.ones((1, len(data))))).fit]
        while len(self.first_splits) < 3 and (start := self.split(self.first_splits[-1])):
            self.first_splits.append(self.climb(start).fit)

    def sparse_partitions(self, *, weak_too: bool) -> Iterator[Integers]:
        yield from (fit.q.labels for fit in self.first_splits[1:])
        if weak_too:
            yield from sparse_cuts(self.data)

    def kmeans(self, K: int, rows: Integers | None = None) -> Integers | None:
        """Of some samples or all. None if they cannot fill K clusters."""
        rows = np.arange(len(self.points)) if rows is None else rows
        if (key := (rows.tobytes(), K)) not in self._kmeans:
            self._kmeans[key] = kmeans(self.points[rows], K)
        return self._kmeans[key]

    def split(self, fit: Posterior) -> Assignment | None:
        """The fit with the cluster split that gains most by it, or None if none can be cut."""
        splits = {}
        for k in range(fit.n_clusters):
            rows = np.flatnonzero(fit.q.labels == k)
            if (key := rows.tobytes()) not in self._splits:
                self._splits[key] = best_split(self.data, fit, k, rows)
            if split := self._splits[key]:
                splits[k] = split
        if not splits:
            return None
        best = max(splits, key=lambda k: splits[k].gain)
        start = fit.q.split(best, splits[best].share)
        return start if start.fills_every_cluster() else None

    def climb(self, start: Assignment, *, hold: bool = False) -> Climb:
        return ascend(self.data, start, self._offset, hold=hold)
