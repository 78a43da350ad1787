"""Collect the splits that have a gap, and sort them into groupings of the samples.

Splits that nest or exclude each other make one partition, whose clusters are then searched in
turn. A split that crosses them, as sex or a batch crosses the subtypes, starts another grouping.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from sklearn.metrics import euclidean_distances

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import (
    DIRECTION_VARIABLES,
    ENOUGH_SAMPLES,
    LEVEL,
    NARROW_SHARE,
    SAME_SPLIT,
    SEARCH_LEVEL,
    SEARCHED_VARIABLES,
    SPARSE_THRESHOLD,
    SPLIT_SAMPLES,
    TESTED_SPLITS,
    TRIAL_ITERATIONS,
)
from vbvarsel.auto.gaps import (
    SMALLEST_CLUSTER,
    GapTest,
    dip_p_value,
    effect_sizes,
    emptiest_place,
    means_and_spread,
)
from vbvarsel.auto.linear_algebra import leading_axes
from vbvarsel.auto.proposals import differ, likely_splits


@dataclass(frozen=True)
class Grouping:
    """A partition of the samples, other than the main one, whose clusters are separated by gaps.

    Attributes
    ----------
    labels
        Each sample's cluster, from 0, the largest first.
    p_value
        The p-value of "no gap" for its best separated pair of clusters, as in `gaps_`.
    variables
        The indices of the variables that differ between its clusters, the best first.
    """

    labels: Integers
    p_value: float
    variables: Integers


class Split(NamedTuple):
    side: Mask
    is_narrow: bool  # carried by a handful of variables among many, as sex is


class Partition(NamedTuple):
    labels: Integers
    rank: tuple[bool, int, float]  # the highest is the main grouping


@dataclass(frozen=True)
class GapSearch:
    views: Sequence[Floats]
    test: GapTest
    is_omics: bool  # only there can a split be narrow
    may_cross: bool  # otherwise crossing splits make one partition of all their intersections

    def groupings(self, cuts: Iterable[Mask]) -> list[Integers]:
        """Each sample's cluster in each grouping, the main one first, which may be a single group.

        That is the one with most clusters, and then the clearest gap. A narrow split in two counts
        only if it explains more variance than any gradient does. `cuts` are tested beside the
        likeliest splits.
        """
        everyone = np.ones(len(self.test.values), dtype=bool)
        splits = sorted(self._splits(everyone, TESTED_SPLITS, cuts), key=attrgetter("is_narrow"))
        first, rest = self._first(splits)
        found = [first]
        for seed in self._seeds(rest):
            crossing = [split.side for split in rest if self._cross(split, seed)]
            own = [split.side for split in rest if not self._cross(split, seed)]
            found.append(self._grow(seed, own, [*clusters_of(first.labels), *crossing]))
        main, *others = sorted(found, key=attrgetter("rank"), reverse=True)
        return [main.labels, *(other.labels for other in others if other.labels.any())]

    def _first(self, splits: list[Split]) -> tuple[Partition, list[Split]]:
        """The best grouping that grows from one of the splits, and the splits that cross it."""
        seeds = [(seed, self._crossing(seed, splits)) for seed in self._seeds(splits)]
        grown = [(Partition(np.zeros(len(self.test.values), dtype=np.intp), (True, 0, 0)), splits)]
        crossed = [(seed, crossing) for seed, crossing in seeds if crossing]
        for seed, crossing in crossed or seeds[:1]:
            # A split that crosses neither grouping is left out: it is one of their intersections.
            own = [s.side for s in splits if not crossing or self._cross(s, crossing[0])]
            grown.append((self._grow(seed, own, [split.side for split in crossing]), crossing))
        return max(grown, key=lambda pair: pair[0].rank)

    def _crossing(self, seed: Split, splits: list[Split]) -> list[Split]:
        """The splits that cross this one, and that only shift the samples.

        Among many clusters, two halvings can seem to cross. But each leaves the clusters whole, so
        a sample's nearest neighbour stays on its own side even once the shift is removed.
        """
        crossing = [split for split in splits if self._cross(split, seed)]
        rows = self.test.subsample(np.ones_like(seed.side), ENOUGH_SAMPLES)
        while crossing:
            sides = [split.side for split in crossing]
            points = remove_shifts(self.test.values, sides, [seed.side])
            distances = euclidean_distances(points[rows], squared=True)
            np.fill_diagonal(distances, np.inf)
            nearest = rows[distances.argmin(axis=1)]
            # By chance, the neighbour would be on the other side for a share of 2 p (1 - p).
            mixed = [s for s in crossing if (s.side[rows] != s.side[nearest]).mean() > s.side.var()]
            if len(mixed) == len(crossing):
                break
            crossing = mixed
        return crossing

    def _seeds(self, splits: list[Split]) -> list[Split]:
        """The likeliest splits that all cross each other."""
        seeds: list[Split] = []
        for split in splits:
            if all(self._cross(split, seed) for seed in seeds):
                seeds.append(split)
        return seeds

    def _grow(self, seed: Split, own: list[Mask], removed: list[Mask]) -> Partition:
        """Divide the two sides of a split further, without the shifts of the `removed` groups."""
        search = self._without(removed, own)
        finished, waiting = list[Mask](), [seed.side, ~seed.side]
        while waiting:
            members = waiting.pop()
            if (side := search._next_split(members, own, seed)) is None:
                finished.append(members)
            else:
                waiting += [members & side, members & ~side]
        may_be_main = not seed.is_narrow or len(finished) > 2 or self._dominates(seed.side)
        clarity = -self.test.p_value(seed.side, ~seed.side)
        return Partition(np.argmax(finished, axis=0), (may_be_main, len(finished), clarity))

    def _next_split(self, members: Mask, known: list[Mask], seed: Split) -> Mask | None:
        """A split of the whole cohort that also divides this cluster, or else one of its own."""
        within = (s for s in known if self._separates(s, members) or self._separates(~s, members))
        across = (s for s in known if self._has_gap(s, members))
        new = self._splits(members, TESTED_SPLITS // 2)
        own = (split.side for split in new if split.is_narrow == seed.is_narrow)
        return next(chain(within, across, own), None)

    def _separates(self, side: Mask, members: Mask) -> bool:
        """Whether `side` lies within `members`, and has a gap to the rest of them.

        The direction is fitted to all samples, so it can show a gap that these few could not.
        """
        rest = members & ~side
        is_nested = np.count_nonzero(side & ~members) <= SAME_SPLIT / 2 * side.sum()
        if not is_nested or rest.sum() < max(SMALLEST_CLUSTER, SAME_SPLIT * side.sum()):
            return False
        line = self.test.project(~side, side)
        return dip_p_value(line, rest[line.rows]) <= LEVEL

    def _dominates(self, side: Mask) -> bool:
        """Whether the split explains more variance than the main gradient within its sides."""
        centred = self.views[0] - self.views[0].mean(axis=0)
        within = remove_shifts(centred, [side], [])
        gradient = np.square(within @ leading_axes(within, 1)).sum()
        return bool(np.square(centred - within).sum() > gradient)

    def _splits(self, members: Mask, n_tested: int, cuts: Iterable[Mask] = ()) -> Iterator[Split]:
        """Of the likeliest splits of these samples, those that have a gap."""
        rows, values = np.flatnonzero(members), self.test.values
        if len(rows) < 2 * SMALLEST_CLUSTER:
            return
        fitted, found = self.test.subsample(members, SPLIT_SAMPLES), list[Mask]()
        likeliest = islice(likely_splits(self.views, rows, fitted, SMALLEST_CLUSTER), n_tested)
        for chosen in chain(likeliest, cuts):
            side = np.zeros_like(members)
            side[rows[chosen]] = True
            if _is_new(chosen, found) and self._has_gap(side, members):
                side = self._refined(side, members)
                if _is_new(side[rows], found):
                    found.append(side[rows])
                    yield Split(side, self.is_omics and is_narrow(values[rows], side[rows]))

    def _has_gap(self, side: Mask, members: Mask) -> bool:
        halves = members & side, members & ~side
        is_small = min(map(np.count_nonzero, halves)) < 2 * SMALLEST_CLUSTER
        return self.test.p_value(*halves) <= (LEVEL if is_small else SEARCH_LEVEL)

    def _refined(self, side: Mask, members: Mask) -> Mask:
        """The split with its boundary moved into the gap, along the test's direction.

        Two Gaussians put it elsewhere if one side holds several clusters.
        """
        for _ in range(TRIAL_ITERATIONS // 2):
            line, moved = self.test.project(side, members & ~side), side.copy()
            moved[line.rows] = line.position < emptiest_place(line)
            if np.array_equal(moved, side) or self.test.p_value(moved, members & ~moved) > LEVEL:
                break
            side = moved
        return side

    def _cross(self, first: Split, second: Split) -> bool:
        cells = [a & b for a in (first.side, ~first.side) for b in (second.side, ~second.side)]
        if not self.may_cross or min(map(np.count_nonzero, cells)) < 2:
            return False
        return first.is_narrow != second.is_narrow or are_additive(self.test.values, cells)

    def _without(self, others: list[Mask], own: list[Mask]) -> "GapSearch":
        if not others:
            return self
        *views, values = (remove_shifts(v, others, own) for v in (*self.views, self.test.values))
        return GapSearch(views, self.test.on(values), self.is_omics, self.may_cross)


def _is_new(side: Mask, found: list[Mask]) -> bool:
    return not found or bool(differ(np.array(found), side).all())


def are_additive(values: Floats, cells: list[Mask]) -> bool:
    """Whether each of two splits shifts the same variables alike on both sides of the other.

    Four unrelated subtypes can also be halved in two ways that cross, but then the shifts on the
    two sides have nothing in common. Their similarity is 0 there, and 1 for equal shifts.
    """
    means, sd = means_and_spread(values, cells)
    table = (means / sd).reshape(2, 2, -1)
    for here, there in (table[0] - table[1], table[:, 0] - table[:, 1]):
        size = here**2 + there**2
        largest = np.argsort(-size)[:DIRECTION_VARIABLES]
        if 2 * here[largest] @ there[largest] / size[largest].sum() < 1 / 2:
            return False
    return True


def is_narrow(values: Floats, side: Mask) -> bool:
    """Whether the split rests on very few of the variables.

    They are counted by their squared effects beyond chance: n equal ones count as n.
    """
    chance = SPARSE_THRESHOLD**2 * (1 / side.sum() + 1 / (~side).sum())
    effects = (effect_sizes(values, side, ~side) ** 2 - chance).clip(0)
    n_variables = effects.sum() ** 2 / max(effects @ effects, 1e-12)
    return bool(n_variables < NARROW_SHARE * min(len(effects), SEARCHED_VARIABLES))


def remove_shifts(values: Floats, clusters: Sequence[Mask], kept: Sequence[Mask]) -> Floats:
    """The values minus each cluster's shift, estimated jointly with the shifts that are `kept`."""
    design = np.array([*clusters, *kept], dtype=np.float64).T
    design -= design.mean(axis=0)
    estimator = np.linalg.pinv(design, rcond=1e-6)[: len(clusters)].astype(values.dtype)
    removed = design[:, : len(clusters)].astype(values.dtype)
    return np.asarray(values - removed @ (estimator @ values))


def clusters_of(*partitions: Integers) -> list[Mask]:
    return [labels == k for labels in partitions if labels.any() for k in range(labels.max() + 1)]
