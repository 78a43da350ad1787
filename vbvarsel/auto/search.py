"""The method from top to bottom: find the groupings that gaps set apart, and fit the mixture.

The mixture assumes that variables are independent within a cluster. Where that is near the truth,
it may move samples, and its evidence may add clusters that overlap. Where variables are correlated
throughout, as in omics, it would drift to the strongest correlation and split without end. There
it only describes the partition, as it does wherever a strong factor would draw it off a gap.
"""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy.sparse.csgraph import connected_components
from sklearn.metrics import adjusted_rand_score

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.coding import Measurements
from vbvarsel.auto.constants import (
    ADJUSTMENT_ROUNDS,
    DIRECTION_SAMPLES,
    FINER_PARTITIONS,
    LEVEL,
    MIN_VARIABLES,
)
from vbvarsel.auto.covariates import first_effects, fit_effects, has_many_effects, remove_effects
from vbvarsel.auto.description import Description, weigh_variables
from vbvarsel.auto.gaps import GapTest
from vbvarsel.auto.groupings import GapSearch, Grouping, clusters_of, remove_shifts
from vbvarsel.auto.linear_algebra import component_scores
from vbvarsel.auto.model import Climb, Data, Posterior, ascend
from vbvarsel.auto.parts import Columns
from vbvarsel.auto.path import Path, by_evidence
from vbvarsel.auto.proposals import Proposer, as_points, differ, kmeans, sparse_cuts
from vbvarsel.auto.reading import Reading


@dataclass(frozen=True)
class SearchSettings:
    columns: Columns
    max_clusters: int
    searched: Integers | None  # the samples that the search sees, if not all
    progress: Callable[[int, float], None] | None
    patients: Integers | None = None
    small_groups: Integers | None = None  # pairs or litters that were adjusted for


@dataclass(frozen=True)
class Found:
    """What the search for gaps found, from which any grouping can be described again."""

    groupings: list[Integers]  # of the searched samples; the main one first, perhaps one group
    markers: Integers  # the columns that they add to the mixture's profiles
    mixture_drifts: bool = False  # left free, it would give up a gap


class Search:
    """`path` and `chosen` are those of the grouping that is being followed."""

    version = 2  # 1 is that of release 1.2.0, which merged the clusters of k-means

    def __init__(
        self, X: Floats, settings: SearchSettings, found: Found | None = None, number: int = 0
    ) -> None:
        self.reading, self.settings = Reading(X, settings.columns), settings
        self._rows = slice(None) if settings.searched is None else settings.searched
        self.found = found or self._find()
        self.reading = self.reading.with_markers(self.found.markers)
        self.follow(number)
        if found is None and not self.holds and not self._keeps_the_gaps():
            self.found = replace(self.found, mixture_drifts=True)
            self.follow(number)

    def _find(self) -> Found:
        reading, test = self.reading, self._gap_test(DIRECTION_SAMPLES)
        # In a few variables any four clusters may form a grid, and layers are meant to be combined.
        is_one_table = len(reading.layer_weights) == 1
        may_cross = test.values.shape[1] >= MIN_VARIABLES and (reading.correlated or is_one_table)
        groupings = GapSearch(self._views, test, reading.correlated, may_cross).groupings(
            self._plain_cuts()
        )
        return Found(groupings, reading.markers_of(clusters_of(*groupings), self._rows))

    def _keeps_the_gaps(self) -> bool:
        """Whether the clusters still make up the groups, or have as many gaps of their own."""
        groups, n_groups = self.path.groups, self.path.n_groups
        labels = self.path[max(self.chosen, n_groups)].fit.q.labels
        shared = np.zeros((labels.max() + 1, n_groups))
        np.add.at(shared, (labels, groups), 1)
        joined = shared.argmax(axis=1)[labels]
        if not any(differ((joined == k)[None], groups == k)[0] for k in range(n_groups)):
            return True
        touch = self._gap_test().of_pairs(labels, len(shared)) > LEVEL
        return bool(connected_components(touch)[0] >= n_groups)

    def _plain_cuts(self) -> Iterator[Mask]:
        """For three clusters in a row, whose middle one fills the gap between two Gaussians."""
        for K in (2, 3):
            if (labels := kmeans(self._points, K)) is not None:
                yield from clusters_of(labels)
        if not self.reading.correlated:
            yield from sparse_cuts(self._searched_data())

    @cached_property
    def _points(self) -> Floats:
        return _as_points(self._views[0])

    @cached_property
    def _views(self) -> list[Floats]:
        return [view[self._rows].astype(np.float32, order="C") for view in self.reading.views]

    def _gap_test(self, learn_from: int | None = None) -> GapTest:
        patients, groups = (
            None if codes is None else codes[self._rows]
            for codes in (self.settings.patients, self.settings.small_groups)
        )
        measurements = Measurements(*(table[self._rows] for table in self.reading.measurements))
        return GapTest(measurements, patients, learn_from, groups)

    def _searched_data(self) -> Data:
        data = self.reading.data
        return data if isinstance(self._rows, slice) else data.of_samples(self._rows)

    @property
    def holds(self) -> bool:
        """Whether the mixture only describes. A second grouping makes variables correlated too."""
        return self.is_correlated or len(self.found.groupings) > 1

    @property
    def is_correlated(self) -> bool:
        return self.reading.correlated or self.found.mixture_drifts

    def follow(self, number: int) -> None:
        """Build the path around one grouping. Its finer cuts keep clear of the other groupings."""
        others = list(self.found.groupings)
        self.followed, own = number, others.pop(number)
        points, limit = self._points, self.settings.max_clusters
        if shifts := clusters_of(*others):
            points = _as_points(remove_shifts(self._views[0], shifts, clusters_of(own)))
        proposer = Proposer(self._searched_data(), points)
        self.path = Path(proposer, own, self._report, hold=self.holds)
        if self.holds:  # such data always have a gradient, and without a gap it is halved
            self.chosen = self.path.numbers(1, min(max(self.path.n_groups, 2), limit))[-1]
        else:
            self.chosen = min(by_evidence(self.path, limit), limit)

    def _report(self, fit: Posterior) -> None:
        if self.settings.progress is not None:
            null = self.path.data.null_log_likelihood()
            self.settings.progress(fit.n_clusters, fit.bound() + null)

    def numbers(self, n_clusters: int | None = None) -> list[int]:
        """The numbers of clusters to describe: a few beyond the chosen one, and any asked for."""
        last = min(self.chosen + FINER_PARTITIONS, self.settings.max_clusters)
        return self.path.numbers(1, max(last, n_clusters or 1))

    def climb(self, K: int) -> Climb:
        """The path's fit, on all samples."""
        climb, data = self.path[K], self.reading.data
        if self.settings.searched is None:
            return climb
        q = climb.fit.parameters().assign(data, climb.fit.q.nu)
        return ascend(data, q, data.null_offset(), hold=True)

    @property
    def _by_gaps(self) -> bool:
        return self.holds and self.path.n_groups > 1

    def describe(self, K: int) -> Description:
        return Description.of(self.reading, self.climb(K), held=self.holds, by_gaps=self._by_gaps)

    def quick_labels(self, K: int) -> Integers:
        """Without fitting the mixture, where a discriminant would all but repeat the partition."""
        if self._by_gaps and self.settings.searched is None:
            return cast("Integers", self.path.partition(K))
        return self.describe(K).labels

    def closest_to(self, labels: Integers) -> int:
        """The number of the grouping that agrees best with these labels of all samples."""
        path = self.path
        main = path.groups if path.n_groups > 1 else path[self.chosen].fit.q.labels
        found = [main, *self.found.groupings[1:]]
        return int(np.argmax([adjusted_rand_score(labels[self._rows], other) for other in found]))

    def other_groupings(self) -> tuple[Grouping, ...]:
        """Each as a fit that followed it would report it."""
        described = []
        for number in range(1, len(self.found.groupings)):
            (other := copy.copy(self)).follow(number)
            K = other.chosen
            description = other.describe(K)
            evidence = weigh_variables(self.reading, {K: description.climb.fit}, K)[K]
            best_first = np.argsort(-evidence.log_bayes_factor, kind="stable")
            labels, selected = description.labels, evidence.inclusion[best_first] > 0.5
            p_value = np.fmin.reduce(self.gaps(labels), axis=None)
            described.append(Grouping(labels, float(p_value), best_first[selected]))
        return tuple(described)

    def gaps(self, labels: Integers) -> Floats:
        K = int(labels.max()) + 1
        return self._gap_test().of_pairs(labels[self._rows], K, pairs_alone=self.version == 1)

    def gains_by_part(self, fit: Posterior) -> Floats:
        """What each part adds to the evidence, beyond what it adds with one cluster."""
        gains = np.zeros(len(self.reading.parts))
        kept = [self.reading.layer_weights[part.layer] > 0 for part in self.reading.parts]
        if fit.n_clusters > 1:
            gains[kept] = np.subtract(fit.gains, self.climb(1).fit.gains).clip(0)
        return gains


def _as_points(positions: Floats) -> Floats:
    return as_points(component_scores(positions - positions.mean(axis=0)))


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
