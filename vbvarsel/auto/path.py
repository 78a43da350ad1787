"""A mixture for each number of clusters, built around the groups that gaps separate.

Its evidence may favour more clusters than there are groups. Correlated variables count the same
evidence several times, so it is first divided by a temperature.
"""

from collections.abc import Callable, Iterator
from itertools import takewhile
from math import log, sqrt
from operator import itemgetter

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto.constants import FINER_PARTITIONS
from vbvarsel.auto.likelihoods import Assignment
from vbvarsel.auto.linear_algebra import principal_components
from vbvarsel.auto.model import Data, FitResult
from vbvarsel.auto.proposals import Proposer, closest_pairs, merged

# An even split that explains a whole eigenvalue gains half of it per sample, and costs ln 2.
EVEN_SPLIT = 1 / (2 * log(2))


class Path:
    """Coarser partitions merge the groups, and finer ones cut within them.

    With `hold`, the mixture takes these partitions as they are. Otherwise it may move samples, and
    cut by its own splits. Each fit is made when first asked for.
    """

    def __init__(
        self,
        proposer: Proposer,
        groups: Integers,
        progress: Callable[[int, float], None] | None,
        *,
        hold: bool,
    ) -> None:
        self.groups, self.n_groups, self.data = groups, int(groups.max()) + 1, proposer.data
        self._proposer, self._progress, self._hold = proposer, progress, hold
        self._partitions: dict[int, Integers | None] = {self.n_groups: groups}
        self._fits: dict[int, FitResult | None] = {}

    def __getitem__(self, K: int) -> FitResult:
        result = self._fit(K)
        assert result is not None
        return result

    def numbers(self, first: int, last: int) -> list[int]:
        """The numbers of clusters from `first` to `last` that leave no cluster empty."""
        fill = self.partition if self._hold else self._fit
        return list(takewhile(lambda K: fill(K) is not None, range(first, last + 1)))

    def _fit(self, K: int) -> FitResult | None:
        if K not in self._fits:
            results = [self._proposer.fit(start, hold=self._hold) for start in self._starts(K)]
            best = max(results, key=lambda result: result.posterior.separation(), default=None)
            self._fits[K] = best
            if best and self._progress is not None:
                fit = best.posterior
                self._progress(fit.n_clusters, fit.bound() + self.data.null_log_likelihood())
        return self._fits[K]

    def _starts(self, K: int) -> Iterator[Assignment]:
        coarser = None if self._hold or self.n_groups >= K else self._fit(K - 1)
        split = self._proposer.split(coarser.posterior) if coarser else None
        if split:
            yield split
        # With one group, k-means is a second start. With several, it is only a fallback.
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


def by_evidence(path: Path, max_clusters: int) -> int:
    """The number of clusters that the evidence supports: at least the number of groups."""

    def finer(K: int) -> list[int]:
        """The next few that beat all coarser ones, by more than setting single samples apart."""
        return [
            k
            for k in path.numbers(K + 1, min(K + FINER_PARTITIONS, max_clusters))
            if _least_margin(path, k, K) > 1 and _n_groups(path, k) > _n_groups(path, K)
        ]

    def is_supported(k: int, K: int) -> bool:
        """Whether k gains more than slicing a single Gaussian could, or leaves no correlation."""
        return _margin(path, k, K) > temperature(path, k, K) or temperature(path, k, k) == 1

    K = path.n_groups
    if K == 1:  # start from the largest margin, relative to the correlation within clusters
        clarity = {k: _least_margin(path, k, 1) / temperature(path, k, k) for k in finer(1)}
        K = max(clarity, key=clarity.__getitem__, default=1)
    while better := next((k for k in finer(K) if is_supported(k, K)), None):
        K = better
    return K


def temperature(path: Path, K: int, within: int) -> float:
    """For the variables selected at K, from their correlation in the clusters at `within`."""
    selected = path.data.of_variables(path[K].posterior.selected)
    return max(1.0, EVEN_SPLIT * redundancy(selected, path[within].posterior.q))


def _n_groups(path: Path, K: int) -> int:
    return int(np.count_nonzero(np.bincount(path[K].posterior.q.labels) > 1))


def _margin(path: Path, finer: int, coarser: int) -> float:
    """The most that the evidence could be divided by before the coarser fit won."""
    fine, coarse = path[finer].posterior, path[coarser].posterior
    return (fine.evidence - coarse.evidence) / max(coarse.log_prior - fine.log_prior, 1.0)


def _least_margin(path: Path, finer: int, coarsest: int) -> float:
    return min(_margin(path, finer, K) for K in range(coarsest, finer))


def redundancy(data: Data, q: Assignment) -> float:
    """How many times over the variables can count the same evidence; 1 if they are independent.

    That is the largest eigenvalue of their correlation matrix within a cluster, averaged over
    clusters. Both estimates of it are low: pooling blurs the clusters' own directions, and a small
    cluster hides its eigenvalue in sampling noise. The larger is taken.
    """
    labels = q.labels
    members = [np.flatnonzero(labels == k) for k in range(len(q.r))]
    blocks = [
        data.of_samples(rows).residuals(q.u[k, rows])
        for k, rows in enumerate(members)
        if len(rows) > 2
    ]
    if not blocks or data.n_variables < 2:
        return 1.0
    separate = [_excess_eigenvalue(E, 1) for E in blocks]
    pooled = _excess_eigenvalue(np.vstack(blocks), len(blocks))
    return max(pooled, float(np.average(separate, weights=[len(E) for E in blocks])))


def _excess_eigenvalue(E: Floats, n_means: int) -> float:
    n_samples, n_variables = E.shape
    largest = float(np.square(principal_components(E, 1)).sum()) / n_samples
    return 1 + max(0.0, largest - noise_edge(n_variables, n_samples - n_means))


def noise_edge(n_variables: int, degrees_of_freedom: int) -> float:
    """The largest eigenvalue of independent variables' correlations (Marchenko and Pastur)."""
    return (1 + sqrt(n_variables / degrees_of_freedom)) ** 2
