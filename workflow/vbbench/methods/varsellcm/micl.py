"""The search for the maximum integrated complete-data likelihood (Marbac and Sedki 2017)."""

import numpy as np
from scipy.special import gammaln

from vbbench.methods.shared.conjugate import MEAN_PRECISION, group_statistics
from vbbench.methods.varsellcm.latent_class import Effort, LatentClassModel, Solution
from vbvarsel._helpers.arrays import Floats, Integers, Mask

SHORT_EM = Effort(starts=10, short_iterations=20, kept=1, long_iterations=1, tolerance=1e-3)
MIN_GAIN = 1e-8  # anything less may be rounding error, and could cycle


def maximise(X: Floats, K: int, starts: int, em_starts: int, rng: np.random.Generator) -> Solution:
    """The best partition and selection for centred X; the objective is the MICL."""
    n, p = X.shape
    effort = SHORT_EM._replace(starts=em_starts)
    solutions = []
    for start in range(starts):
        selected = rng.random(size=(p,)) < (0.5 if start else 1)
        first = LatentClassModel(X[:, selected], K, select=False).fit(effort, rng)
        labels = first.labels if first else rng.integers(K, size=(n,))
        solutions.append(_climb(X, labels, selected, K, rng))
    return max(solutions, key=lambda solution: solution.objective)


def select(X: Floats, labels: Integers, K: int) -> Solution:
    """The best selection for a partition, and the integrated likelihood L of the two."""
    on, off = evidence(X, labels, K), evidence(X, np.zeros_like(labels), 1)
    L = partition_prior(labels, K) + float(np.maximum(on, off).sum())
    return Solution(labels, on > off + MIN_GAIN, L)


def partition_prior(labels: Integers, K: int) -> float:
    """The log probability of the labels under Dirichlet(1/2, ..., 1/2) proportions."""
    clusters = gammaln(np.bincount(labels, minlength=K) + 0.5) - gammaln(0.5)
    return float(clusters.sum() + gammaln(K / 2) - gammaln(len(labels) + K / 2))


def evidence(X: Floats, labels: Integers, K: int) -> Floats:
    """Each variable's log evidence, summed over the groups."""
    sizes, _, squares = group_statistics(X, labels, K)
    total: Floats = _evidence_constant(sizes).sum() - (sizes + 1) / 2 @ np.log1p(squares)
    return total


def reassign(X: Floats, labels: Integers, K: int, rng: np.random.Generator) -> Integers:
    """Visit random rows, moving each to the cluster that raises L most.

    Most visits move nothing, so a block of them is scored at once and used up to its first move.
    """
    partition = _Partition(X, labels, K)
    visits, block = len(X), 8
    while visits:
        rows = rng.integers(len(X), size=visits)
        position = visits = 0
        while position < len(rows):
            gains = partition.gains(rows[position : position + block])
            movers = np.flatnonzero(gains.max(axis=1) > MIN_GAIN)
            if not len(movers):
                position, block = position + block, min(2 * block, 128)
                continue
            first = int(movers[0])
            visits = position + first  # the next round ends where this one last moved a row
            partition.move(rows[visits], int(gains[first].argmax()))
            position, block = visits + 1, max(4, (block + first) // 2)
    return partition.labels


def _climb(
    X: Floats, labels: Integers, selected: Mask, K: int, rng: np.random.Generator
) -> Solution:
    best = Solution(labels, selected, -np.inf)
    while True:
        trial = select(X, reassign(X[:, best.selected], best.labels, K, rng), K)
        if trial.objective <= best.objective + MIN_GAIN:
            return best
        best = trial


def _evidence_constant(c: Floats) -> Floats:
    constant: Floats = gammaln((c + 1) / 2) - gammaln(0.5) - c / 2 * np.log(np.pi)
    return constant + np.log(MEAN_PRECISION / (c + MEAN_PRECISION)) / 2


class _Partition:
    """Running statistics, from which a move's effect on L costs nothing that grows with n."""

    def __init__(self, X: Floats, labels: Integers, K: int) -> None:
        self.X, self.labels = np.ascontiguousarray(X), labels.copy()
        sizes, self.means, squares = group_statistics(X, labels, K)
        self.sizes, self.spreads = sizes.astype(np.intp), 1 + squares
        counts = np.arange(len(X) + 2.0)
        self.by_size = X.shape[1] * _evidence_constant(counts) + gammaln(counts + 0.5)
        self.terms = self._terms(self.sizes, self.spreads)

    def gains(self, rows: Integers) -> Floats:
        """The change in L if each row alone went to each cluster."""
        own = self.labels[rows, None] == np.arange(len(self.sizes))
        steps = 1 - 2 * own  # a row leaves its own cluster and joins any other
        weights = self.sizes + MEAN_PRECISION
        spreads = (self.X[rows, None] - self.means) ** 2
        spreads *= (steps * weights / (weights + steps))[:, :, None]
        spreads += self.spreads
        changes = self._terms(self.sizes + steps, spreads) - self.terms
        return np.where(own, 0, changes + changes[own][:, None])

    def move(self, row: int, target: int) -> None:
        for k, step in ((self.labels[row], -1), (target, 1)):
            weight = self.sizes[k] + MEAN_PRECISION
            residual = self.X[row] - self.means[k]
            self.spreads[k] += step * weight / (weight + step) * residual**2
            self.means[k] += step / (weight + step) * residual
            self.sizes[k] += step
            if not self.sizes[k]:  # leave no rounding error in an empty cluster
                self.means[k], self.spreads[k] = 0, 1
        self.labels[row] = target
        self.terms = self._terms(self.sizes, self.spreads)

    def _terms(self, sizes: Integers, spreads: Floats) -> Floats:
        log_spreads = np.log(np.maximum(spreads, 1)).sum(axis=-1)
        terms: Floats = self.by_size[sizes] - (sizes + 1) / 2 * log_spreads
        return terms
