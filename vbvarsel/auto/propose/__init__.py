"""Step 1: propose partitions, by two Gaussians, by k-means and by the mixture's own splits."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.ascent import Climb, ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.propose.kmeans import explained_by, kmeans
from vbvarsel.auto.propose.splits import Split, best_split


class Cut(NamedTuple):
    labels: Integers
    explained: float


class Proposer:
    """Cuts within the groups that gaps set apart. Most sets of samples recur, so it remembers."""

    def __init__(self, data: Data, points: Floats) -> None:
        self.data, self.points = data, points
        self._offset = data.null_offset()
        self._kmeans: dict[tuple[bytes, int], Cut | None] = {}
        self._splits: dict[bytes, Split | None] = {}

    @cached_property
    def first_split(self) -> Posterior | None:
        """The mixture's own cut of all samples in two."""
        start = self.split(self.climb(Assignment.gaussian(np.ones((1, len(self.data))))).fit)
        return self.climb(start).fit if start else None

    def kmeans(self, K: int, rows: Integers) -> Cut | None:
        """None if these samples cannot fill K clusters."""
        if (key := (rows.tobytes(), K)) not in self._kmeans:
            points = self.points[rows]
            labels = kmeans(points, K) if K > 1 else np.zeros(len(rows), dtype=np.intp)
            self._kmeans[key] = (
                None if labels is None else Cut(labels, explained_by(points, labels))
            )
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
