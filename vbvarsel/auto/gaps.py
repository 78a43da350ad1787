"""Step 2: test for a gap between two clusters.

Along any line through a unimodal distribution, a window between two others holds at least as many
samples as the emptier of them. So each sample is projected on a direction fitted without it, and
the windows at the two clusters' medians are compared with those between, in a binomial test. A
patient's samples are left out together, and count as one in each cluster.
"""

import copy
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist, squareform
from scipy.special import betainc, ndtr

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.coding import Measurements
from vbvarsel.auto.constants import (
    DIRECTION_VARIABLES,
    FOLDS,
    LEVEL,
    SPARSE_THRESHOLD,
    VARIANCE_FLOOR,
    WINDOWS,
)

# A window starts every half width, and these lie wholly between the two at the medians.
INNER_WINDOWS = 2 * WINDOWS - 3
# With fewer samples at one end, even an empty window would not be significant.
SMALLEST_CLUSTER = int(np.ceil(np.log2(INNER_WINDOWS / LEVEL)))


class Projection(NamedTuple):
    """Two clusters' held-out samples, on an axis where the training means are -1 and 1."""

    rows: Integers
    in_second: Mask
    position: Floats
    blur: Floats  # the standard deviation by which each position is smoothed
    weight: Floats | float = 1.0  # 1 / the number of its patient's samples in its cluster


class GapTest:
    """The test for a gap. P-values are cached, since most pairs recur in the next partition.

    With `learn_from`, a direction is fitted to at most that many samples of each cluster. All of
    them are still placed on it and counted. `small_groups` that were adjusted for are left out
    together: after adjustment a pair's samples mirror each other, so either would reveal the
    other's side.
    """

    def __init__(
        self,
        measurements: Measurements,
        patients: Integers | None = None,
        learn_from: int | None = None,
        small_groups: Integers | None = None,
    ) -> None:
        values, tie_variance = measurements
        missing = np.isnan(values)
        self.values = values.astype(np.float32, order="C")
        self.values[missing] = 0
        # A single column stands for all where no cell is missing, or none tied.
        self._observed = (~missing[:, : None if missing.any() else 1]).astype(np.float32)
        tied = slice(None if tie_variance.any() else 1)
        self._tie_variance = np.where(missing[:, tied], 0, tie_variance[:, tied]).astype(np.float32)
        # Folds go by the samples' lengths, so that neither a seed nor the order of rows matters.
        self._patients = np.arange(len(values)) if patients is None else patients
        complete = np.where(missing, 0, values) if missing.any() else values
        together = _left_out_together(self._patients, small_groups)
        lengths = np.bincount(together, np.einsum("nj,nj->n", complete, complete))
        rank = lengths.argsort(kind="stable").argsort()
        self._fold = rank[together] % FOLDS
        self._priority = np.random.default_rng(0).permutation(len(rank))[rank][together]
        self._learn_from = learn_from
        self._p_values: dict[tuple[bytes, ...], float] = {}
        self._last_projection: dict[bytes, Projection] = {}

    def on(self, values: Floats) -> Self:
        """The same test on other values of the same cells."""
        test = copy.copy(self)
        test.values, test._p_values, test._last_projection = values * self._observed, {}, {}
        return test

    def subsample(self, members: Mask, at_most: int | None) -> Integers:
        """Up to `at_most` members, in a random order that does not depend on that of the rows."""
        rows = np.flatnonzero(members)
        return rows[np.argsort(self._priority[rows], kind="stable")[:at_most]]

    def p_value(self, first: Mask, second: Mask) -> float:
        """The p-value of "no gap between these two clusters"."""
        key = tuple(sorted(np.packbits(members).tobytes() for members in (first, second)))
        if key not in self._p_values:
            testable = self._is_testable(first) and self._is_testable(second)
            self._p_values[key] = dip_p_value(self.project(first, second)) if testable else 1.0
        return self._p_values[key]

    def _is_testable(self, members: Mask) -> bool:
        return bool(np.count_nonzero(np.bincount(self._patients[members])) >= SMALLEST_CLUSTER)

    def of_pairs(self, labels: Integers, K: int, *, pairs_alone: bool = False) -> Floats:
        """K x K p-values, allowing for the number of tests and for the clusters in between."""
        tested = np.flatnonzero([self._is_testable(labels == k) for k in range(K)])
        p = np.ones((K, K))
        if len(tested) > 1:
            # Smaller clusters join their nearest, since leaving them out could open a gap.
            nearest = cdist(self.values, self.centres(labels, tested)).argmin(axis=1)
            labels = np.where(np.isin(labels, tested), labels, tested[nearest])
            clusters = [labels == k for k in tested]
            raw = [self.p_value(*pair) for pair in combinations(clusters, 2)]
            adjusted = squareform(_hochberg(np.array(raw)))
            # A gradient's ends are far apart, but its middle joins them.
            for k in range(len(tested)):
                adjusted = np.maximum(adjusted, np.minimum.outer(adjusted[k], adjusted[k]))
            if not pairs_alone and len(tested) > 2 and adjusted.max() > LEVEL:
                adjusted = np.minimum(adjusted, self._among_all(clusters))
            p[np.ix_(tested, tested)] = adjusted
        np.fill_diagonal(p, np.nan)
        return p

    def _among_all(self, clusters: list[Mask]) -> Floats:
        """Bonferroni p-values of each pair, on the directions of one cluster against all others.

        A small or diffuse cluster shows no gap to any other, and so would seem to join them all.
        On these directions every sample is counted, so one that really lies between fills the gap.
        """
        p = np.ones((len(clusters), len(clusters)))
        for a, cluster in enumerate(clusters):
            line = self.project(~cluster, cluster)
            for b, other in enumerate(clusters):
                if a != b:
                    p[a, b] = dip_p_value(line, other[line.rows])
        return np.asarray(len(clusters) * np.minimum(p, p.T))

    def centres(self, labels: Integers, clusters: Integers) -> Floats:
        return np.array([self.values[labels == k].mean(axis=0) for k in clusters])

    def _cells(self, rows: Integers) -> tuple[Floats, Floats, Floats]:
        return self.values[rows], self._observed[rows], self._tie_variance[rows]

    def project(self, first: Mask, second: Mask) -> Projection:
        """Each sample's place on the direction that the other folds give."""
        key = first.tobytes() + second.tobytes()
        if key not in self._last_projection:  # a split with a gap is next refined on the same one
            self._last_projection = {key: self._project(first, second)}
        return self._last_projection[key]

    def _project(self, first: Mask, second: Mask) -> Projection:
        rows = np.flatnonzero(first | second)
        fold, in_second = self._fold[rows], second[rows]
        X, observed, ties = cells = self._cells(fitted := rows)
        if self._learn_from and len(rows) > 2 * self._learn_from:
            fitted = np.concatenate([self.subsample(c, self._learn_from) for c in (first, second)])
            cells = self._cells(fitted)
        columns, weights, means = _discriminants(*cells, self._fold[fitted], second[fitted])

        def held_out(cells: Floats, by_fold: Floats) -> Floats:
            if cells.shape[1] == 1:
                return np.asarray(cells[:, 0] * by_fold.sum(axis=1)[fold])
            widened = np.zeros((FOLDS, cells.shape[1]), dtype=cells.dtype)
            widened[:, columns] = by_fold
            return np.asarray((cells @ widened.T)[np.arange(len(fold)), fold])

        # Each variable's part in the distance from the middle to a cluster's mean.
        signed = weights * (means[1] - means[0]) / 2
        pull = np.abs(signed)
        pull *= signed.sum(axis=1, keepdims=True) / (pull.sum(axis=1, keepdims=True) + 1e-12)
        # A sample is placed by the variables that it has, and is left out if it has none.
        unit = held_out(observed, pull)
        position = held_out(X, weights) - held_out(observed, weights * means.mean(axis=0))
        # A subtype is more than one variable. So positions are blurred until the two clusters lie
        # two standard deviations apart on the strongest, which alone is then unimodal.
        blur = np.sqrt(held_out(ties, weights**2) + pull.max(axis=1)[fold] ** 2)
        placed = unit > 0
        rows, in_second, unit = rows[placed], in_second[placed], unit[placed]
        alike = 2 * self._patients[rows] + in_second
        weight = 1 / np.bincount(alike)[alike]
        return Projection(rows, in_second, position[placed] / unit, blur[placed] / unit, weight)


def _left_out_together(patients: Integers, groups: Integers | None) -> Integers:
    """Samples that a patient or a group links, unless that leaves too few sets for the folds."""
    if groups is None:
        return patients
    ends = patients, patients.max() + 1 + groups
    links = coo_array((np.ones(len(groups)), ends), shape=(ends[1].max() + 1,) * 2)
    linked = np.unique(connected_components(links)[1][patients], return_inverse=True)[1]
    return linked if linked.max() + 1 >= 2 * FOLDS else patients


def _discriminants(
    X: Floats, observed: Floats, ties: Floats, fold: Integers, in_second: Mask
) -> tuple[Integers, Floats, Floats]:
    """Fisher's discriminant without each fold in turn, on the variables that differ most.

    Gives the columns that any fold uses, the weights (folds x columns), and the clusters' means.
    """
    fitted = fold != np.arange(FOLDS)[:, None]
    members = np.array([fitted & ~in_second, fitted & in_second], dtype=np.float32)
    counts, both = members @ observed, members.sum(axis=0)
    means = members @ X / np.maximum(counts, 1)
    scatter = both @ X**2 + both @ ties - (counts * means**2).sum(axis=0)
    variance = scatter.clip(0) / np.maximum(counts.sum(axis=0) - 2, 1)
    variance += VARIANCE_FLOOR * np.median(variance[0]) + 1e-6
    difference = (means[1] - means[0]) * counts.all(axis=0)
    J = min(DIRECTION_VARIABLES, X.shape[1])
    best = np.argpartition(-(difference**2) / variance, J - 1, axis=1)[:, :J]

    # Differences that chance could give would only add their noise to the direction.
    chance = SPARSE_THRESHOLD * np.sqrt(variance * (1 / np.maximum(counts, 1)).sum(axis=0))
    difference -= difference.clip(-chance, chance)

    columns = np.unique(best)
    means = means[..., columns]
    residuals = X[:, columns] - means.mean(axis=1)[in_second * 1]
    residuals *= observed if observed.shape[1] == 1 else observed[:, columns]
    products = np.array([(part := residuals[~rows]).T @ part for rows in fitted])
    products = products.sum(axis=0) - products
    f, at = np.arange(FOLDS)[:, None], columns.searchsorted(best)
    # The correlations are shrunk as if each variable had added one uncorrelated sample.
    covariance = products[f[..., None], at[..., None], at[:, None]]
    covariance = covariance / (both.sum(1) + J)[:, None, None]
    covariance[:, range(J), range(J)] = variance[f, best]
    weights = np.zeros(means.shape[1:], dtype=np.float32)
    weights[f, at] = np.linalg.solve(covariance, difference[f, best][..., None])[..., 0]
    return columns, weights, means


def _hochberg(p_values: Floats) -> Floats:
    """Hochberg's adjustment for multiple tests. The largest p-value stays as it is."""
    largest_first = np.argsort(-p_values)
    adjusted = np.minimum.accumulate(p_values[largest_first] * (1 + np.arange(len(p_values))))
    return np.asarray(adjusted[largest_first.argsort()])


def dip_p_value(line: Projection, first: Mask | None = None) -> float:
    """The emptiest inner window against the emptier end, times the number of inner windows.

    The lower end is at the median of the samples in `first`, or else of all the first cluster.
    """
    ends = ~line.in_second if first is None else first, line.in_second
    if not all(end.any() for end in ends):
        return 1.0
    low, high = (np.median(line.position[end]) for end in ends)
    if high <= low:
        return 1.0
    edges = low + (high - low) * np.arange(-1, 2 * WINDOWS + 2) / (2 * WINDOWS)
    below = (line.weight * ndtr((edges[:, None] - line.position) / (line.blur + 1e-9))).sum(axis=1)
    counts = below[2:] - below[:-2]
    end, inner = min(counts[0], counts[-1]), counts[2:-2].min()
    # The binomial's lower tail at one half, in a form that takes fractional counts.
    return min(1.0, INNER_WINDOWS * float(betainc(end + 1e-9, inner + 1, 0.5)))


def emptiest_place(line: Projection) -> float:
    """Where the samples' smoothed density is lowest, within the inner windows."""
    low, high = (np.median(line.position[side]) for side in (~line.in_second, line.in_second))
    half_window = (high - low) / (2 * WINDOWS)
    places = np.linspace(low + half_window, high - half_window, 4 * WINDOWS + 1)
    density = np.exp(-(((places[:, None] - line.position) / half_window) ** 2) / 2).sum(axis=1)
    return float(places[density.argmin()])


def effect_sizes(values: Floats, first: Mask, second: Mask) -> Floats:
    """Each variable's difference of means, in standard deviations within the two clusters."""
    means, sd = means_and_spread(values, [first, second])
    return np.asarray((means[0] - means[1]) / sd)


def means_and_spread(values: Floats, clusters: list[Mask]) -> tuple[Floats, Floats]:
    members = np.array(clusters, dtype=values.dtype)
    sizes = members.sum(axis=1)
    means = members @ values / sizes[:, None]
    variance = (members.sum(axis=0) @ values**2 - sizes @ means**2).clip(0) / sizes.sum()
    return means, np.sqrt(variance + VARIANCE_FLOOR * np.median(variance) + 1e-6)
