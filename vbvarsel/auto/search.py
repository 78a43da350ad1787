"""The method from top to bottom: propose partitions, keep the groups with gaps, fit the mixture.

The mixture assumes that variables are independent within a cluster. Where that is near the truth,
it may move samples, and its evidence may add clusters that overlap. Where variables are correlated
throughout, as in omics, it would drift to the strongest correlation and split without end. There
it only describes the partition.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from sklearn.metrics import adjusted_rand_score

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.ascent import Climb, ascend
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.choice import by_evidence
from vbvarsel.auto.coding.interface import Measurements
from vbvarsel.auto.constants import (
    ADJUSTMENT_ROUNDS,
    FINER_PARTITIONS,
    LEVEL,
    PROPOSED_CLUSTERS,
    SPARE_CLUSTERS,
)
from vbvarsel.auto.covariates import first_effects, fit_effects, has_many_effects, remove_effects
from vbvarsel.auto.data import Data
from vbvarsel.auto.description import assigning
from vbvarsel.auto.gaps import SMALLEST_CLUSTER, GapTest, Groups, merge_until_gaps
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.parts import Columns
from vbvarsel.auto.path import Path
from vbvarsel.auto.propose import Proposer
from vbvarsel.auto.propose.kmeans import closest_pairs
from vbvarsel.auto.reading import Reading


@dataclass(frozen=True)
class SearchSettings:
    columns: Columns
    max_clusters: int
    searched: Integers | None  # the samples that the search sees, if not all
    progress: Callable[[int, float], None] | None
    patients: Integers | None = None


class Search:
    def __init__(self, X: Floats, settings: SearchSettings) -> None:
        data = self._read(X, settings)
        reading = self.reading
        null = data.null_log_likelihood()

        def report(fit: Posterior) -> None:
            if settings.progress is not None:
                settings.progress(fit.n_clusters, fit.bound() + null)

        positions = reading.positions[self._rows]
        self._proposer = Proposer(data, positions - positions.mean(axis=0))
        groups = self._distinct_groups()
        self.path = Path(self._proposer, groups, report, hold=reading.correlated)
        if reading.correlated:  # such data always have a gradient, and without a gap it is halved
            self.chosen = self.path.numbers(1, min(max(groups.size, 2), settings.max_clusters))[-1]
        else:
            self.chosen = min(by_evidence(self.path, settings.max_clusters), settings.max_clusters)

    def _read(self, X: Floats, settings: SearchSettings) -> Data:
        """Set up the reading and the test for gaps, and give the samples that the search sees."""
        self.reading = reading = Reading(X, settings.columns)
        self._settings = settings
        self._rows = rows = slice(None) if settings.searched is None else settings.searched
        patients = None if settings.patients is None else settings.patients[rows]
        self._test = GapTest(Measurements(*(m[rows] for m in reading.measurements)), patients)
        return reading.data if isinstance(rows, slice) else reading.data.of_samples(rows)

    def _distinct_groups(self) -> Groups:
        """The finest partition with gaps all round that any proposal merges into."""
        proposer, points = self._proposer, self._proposer.points
        # In omics a weak component with a gap is often sex, which would displace the main gradient.
        sparse = proposer.sparse_partitions(weak_too=not self.reading.correlated)
        best = Groups(1, 0.0, np.zeros(len(points), dtype=np.intp))
        found = [best, *(merge_until_gaps(labels, points, self._test) for labels in sparse)]
        labels = None
        for K in (K for K in PROPOSED_CLUSTERS if len(points) >= K * SMALLEST_CLUSTER):
            if max(found).size + SPARE_CLUSTERS < K and not self._too_coarse(labels):
                break
            if (labels := proposer.kmeans(K)) is not None:
                found.append(merge_until_gaps(labels, points, self._test))
        # Among so many trials a gap can be luck, so it must also survive the mixture's assignment.
        for groups in sorted(found, reverse=True):
            if groups.size > best.size:
                best = max(best, merge_until_gaps(self._assigned(groups), points, self._test))
        return best

    def _too_coarse(self, labels: Integers | None) -> bool:
        """Whether even some of the closest clusters have a gap, so that others may hide several."""
        if labels is None:
            return False
        closest = closest_pairs(self._proposer.points, labels)[: labels.max() // 2]
        return any(self._test.p_value(labels == a, labels == b) <= LEVEL for a, b in closest)

    def _assigned(self, groups: Groups) -> Integers:
        held = self.reading.correlated
        fit = self._proposer.climb(Assignment.of_labels(groups.labels), hold=held).fit
        labels = assigning(self._proposer.data, fit, held=held)[1].argmax(axis=1)
        return np.unique(labels, return_inverse=True)[1]

    def numbers(self, n_clusters: int | None = None) -> list[int]:
        """The numbers of clusters to describe: a few beyond the chosen one, and any asked for."""
        last = min(self.chosen + FINER_PARTITIONS, self._settings.max_clusters)
        return self.path.numbers(1, max(last, n_clusters or 1))

    def climb(self, K: int) -> Climb:
        """The path's fit, on all samples."""
        climb, data = self.path[K], self.reading.data
        if self._settings.searched is None:
            return climb
        q = climb.fit.parameters().assign(data, climb.fit.q.nu)
        return ascend(data, q, data.null_offset(), hold=True)

    def gaps(self, labels: Integers) -> Floats:
        return self._test.of_pairs(labels[self._rows], int(labels.max()) + 1)

    def gains_by_part(self, fit: Posterior) -> Floats:
        """What each part adds to the evidence, beyond what it adds with one cluster."""
        gains = np.zeros(len(self.reading.parts))
        kept = [self.reading.layer_weights[part.layer] > 0 for part in self.reading.parts]
        if fit.n_clusters > 1:
            gains[kept] = np.subtract(fit.gains, self.climb(1).fit.gains).clip(0)
        return gains


def search_adjusted(X: Floats, C: Floats, settings: SearchSettings) -> tuple[Search, Floats]:
    """Estimate the covariates' effects and the clusters in turn, until the clusters settle.

    An effect that is fitted beside the clusters pulls each sample towards its cluster's mean, by
    its leverage: on average the number of effects over N. That opens a gap where there was none,
    unless it is lost in the test's own error, which is of order 1 / sqrt(N). So with more than
    sqrt(N) effects, as for pairs or litters, the clusters take no part in estimating them.
    """

    def clustered(effects: Floats) -> tuple[Search, Integers]:
        search = Search(remove_effects(X, C, effects), settings)
        return search, search.climb(search.chosen).fit.q.labels

    search, labels = clustered(effects := first_effects(X, settings.columns, C))
    if has_many_effects(C):
        return search, effects
    for _round in range(1, ADJUSTMENT_ROUNDS):
        effects, before = fit_effects(X, settings.columns.numeric, C, labels), labels
        search, labels = clustered(effects)
        if adjusted_rand_score(before, labels) == 1:
            break
    return search, effects
