"""The whole method: find the groupings that gaps separate, and fit the mixture to them.

The mixture assumes that variables are independent within a cluster. Where that is nearly true, it
may move samples, and its evidence may add clusters that overlap. Where variables are correlated
throughout, as in omics, it would follow the strongest correlation and keep splitting. There the
labels are held fixed while it is fitted, as they are if a strong factor would draw it off a gap.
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
from vbvarsel.auto.model import Data, FitResult, Posterior, ascend
from vbvarsel.auto.parts import Columns
from vbvarsel.auto.path import Path, by_evidence
from vbvarsel.auto.proposals import Proposer, as_points, differ, kmeans, sparse_cuts
from vbvarsel.auto.reading import EncodedData


@dataclass(frozen=True)
class SearchSettings:
    columns: Columns
    max_clusters: int
    searched: Integers | None  # the samples that the search sees, if not all
    progress: Callable[[int, float], None] | None
    patients: Integers | None = None
    small_groups: Integers | None = None  # pairs or litters that were adjusted for


@dataclass(frozen=True)
class FoundGroupings:
    """What the search for gaps found, from which any grouping can be described again."""

    groupings: list[Integers]  # of the searched samples; the main one first, perhaps one group
    markers: Integers  # the columns that they add to the mixture's profiles
    mixture_drifts: bool = False  # with free labels, the mixture would lose a gap


class Search:
    """`path` has the current grouping's fit at each number of clusters, and `chosen` is its K."""

    version = 2  # 1 is that of release 1.2.0, which merged the clusters of k-means

    def __init__(
        self,
        X: Floats,
        settings: SearchSettings,
        found: FoundGroupings | None = None,
        number: int = 0,
    ) -> None:
        self.encoded, self.settings = EncodedData(X, settings.columns), settings
        self._rows = slice(None) if settings.searched is None else settings.searched
        self.found = found or self._find()
        self.encoded = self.encoded.with_markers(self.found.markers)
        self.use_grouping(number)
        if found is None and not self.holds_labels and not self._keeps_the_gaps():
            self.found = replace(self.found, mixture_drifts=True)
            self.use_grouping(number)

    def _find(self) -> FoundGroupings:
        encoded, test = self.encoded, self._gap_test(DIRECTION_SAMPLES)
        # In a few variables any four clusters may form a grid, and layers are meant to be combined.
        is_one_table = len(encoded.layer_weights) == 1
        may_cross = test.values.shape[1] >= MIN_VARIABLES and (encoded.correlated or is_one_table)
        search = GapSearch(self._views, test, encoded.correlated, may_cross)
        groupings = search.groupings(self._plain_cuts())
        return FoundGroupings(groupings, encoded.markers_of(clusters_of(*groupings), self._rows))

    def _keeps_the_gaps(self) -> bool:
        """Whether the mixture's clusters nest in the groups, or have as many gaps of their own."""
        groups, n_groups = self.path.groups, self.path.n_groups
        labels = self.path[max(self.chosen, n_groups)].posterior.q.labels
        shared = np.zeros((labels.max() + 1, n_groups))
        np.add.at(shared, (labels, groups), 1)
        joined = shared.argmax(axis=1)[labels]
        if not any(differ((joined == k)[None], groups == k)[0] for k in range(n_groups)):
            return True
        touch = self._gap_test().of_pairs(labels, len(shared)) > LEVEL
        return bool(connected_components(touch)[0] >= n_groups)

    def _plain_cuts(self) -> Iterator[Mask]:
        """Further splits to test. Two Gaussians find no gap in three clusters that lie in a row."""
        for K in (2, 3):
            if (labels := kmeans(self._points, K)) is not None:
                yield from clusters_of(labels)
        if not self.encoded.correlated:
            yield from sparse_cuts(self._searched_data())

    @cached_property
    def _points(self) -> Floats:
        return _as_points(self._views[0])

    @cached_property
    def _views(self) -> list[Floats]:
        return [view[self._rows].astype(np.float32, order="C") for view in self.encoded.views]

    def _gap_test(self, learn_from: int | None = None) -> GapTest:
        patients, groups = (
            None if codes is None else codes[self._rows]
            for codes in (self.settings.patients, self.settings.small_groups)
        )
        measurements = Measurements(*(table[self._rows] for table in self.encoded.measurements))
        return GapTest(measurements, patients, learn_from, groups)

    def _searched_data(self) -> Data:
        data = self.encoded.data
        return data if isinstance(self._rows, slice) else data.of_samples(self._rows)

    @property
    def holds_labels(self) -> bool:
        """Whether the labels are held fixed. A second grouping makes variables correlated too."""
        return self.is_correlated or len(self.found.groupings) > 1

    @property
    def is_correlated(self) -> bool:
        return self.encoded.correlated or self.found.mixture_drifts

    def use_grouping(self, number: int) -> None:
        """Build the path around one grouping. Finer cuts ignore the other groupings' shifts."""
        others = list(self.found.groupings)
        self.grouping, own = number, others.pop(number)
        points, limit = self._points, self.settings.max_clusters
        if shifts := clusters_of(*others):
            points = _as_points(remove_shifts(self._views[0], shifts, clusters_of(own)))
        proposer = Proposer(self._searched_data(), points)
        self.path = Path(proposer, own, self.settings.progress, hold=self.holds_labels)
        if self.holds_labels:  # such data always have a gradient, and without a gap it is halved
            self.chosen = self.path.numbers(1, min(max(self.path.n_groups, 2), limit))[-1]
        else:
            self.chosen = min(by_evidence(self.path, limit), limit)

    def numbers(self, n_clusters: int | None = None) -> list[int]:
        """The numbers of clusters to describe: a few beyond the chosen one, and any asked for."""
        last = min(self.chosen + FINER_PARTITIONS, self.settings.max_clusters)
        return self.path.numbers(1, max(last, n_clusters or 1))

    def fit(self, K: int) -> FitResult:
        """The path's fit, on all samples."""
        result, data = self.path[K], self.encoded.data
        if self.settings.searched is None:
            return result
        q = result.posterior.parameters().assign(data, result.posterior.q.nu)
        return ascend(data, q, data.null_offset(), hold=True)

    @property
    def _by_gaps(self) -> bool:
        return self.holds_labels and self.path.n_groups > 1

    def describe(self, K: int) -> Description:
        result = self.fit(K)
        return Description.of(self.encoded, result, held=self.holds_labels, by_gaps=self._by_gaps)

    def quick_labels(self, K: int) -> Integers:
        """The labels at K. The mixture is skipped where it would change hardly any of them."""
        if self._by_gaps and self.settings.searched is None:
            return cast("Integers", self.path.partition(K))
        return self.describe(K).labels

    def closest_to(self, labels: Integers) -> int:
        """The number of the grouping that agrees best with these labels of all samples."""
        path = self.path
        main = path.groups if path.n_groups > 1 else path[self.chosen].posterior.q.labels
        found = [main, *self.found.groupings[1:]]
        return int(np.argmax([adjusted_rand_score(labels[self._rows], other) for other in found]))

    def other_groupings(self) -> tuple[Grouping, ...]:
        """The groupings other than the main one, each as a fit with that `grouping` reports it."""
        described = []
        for number in range(1, len(self.found.groupings)):
            (other := copy.copy(self)).use_grouping(number)
            K = other.chosen
            description = other.describe(K)
            evidence = weigh_variables(self.encoded, {K: description.result.posterior}, K)[K]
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
        gains = np.zeros(len(self.encoded.parts))
        kept = [self.encoded.layer_weights[part.layer] > 0 for part in self.encoded.parts]
        if fit.n_clusters > 1:
            gains[kept] = np.subtract(fit.gains, self.fit(1).posterior.gains).clip(0)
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
        return search, search.fit(search.chosen).posterior.q.labels

    search, labels = clustered(effects := first_effects(X, settings.columns, C))
    if has_many_effects(C):
        return search, effects
    for _round in range(1, ADJUSTMENT_ROUNDS):
        effects, before = fit_effects(X, settings.columns.numeric, C, labels), labels
        search, labels = clustered(effects)
        if adjusted_rand_score(before, labels) == 1:
            break
    return search, effects
