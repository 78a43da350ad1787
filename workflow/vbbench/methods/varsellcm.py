"""VarSelLCM (Marbac and Sedki 2017; Marbac, Sedki and Patin 2020), as the R package runs it.

It has two searches: EM for diagonal Gaussian mixtures, with many starts in one array, and a search
for the maximum integrated complete-data likelihood (MICL). `fit`, at the end, runs either.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import MEAN_PRECISION, group_statistics, memberships
from vbvarsel._helpers.arrays import Floats, Integers, Mask, check_choice, check_integer

MIN_DEVIATION = 1e-4  # in the data's units; a run that goes below it is degenerate
BATCH_ELEMENTS = 400_000  # starts are run in batches of about this size, to stay in the cache
MIN_GAIN = 1e-8  # anything less may be rounding error, and could cycle
DEGENERATE = (
    f"every EM run left a cluster with a standard deviation below {MIN_DEVIATION}: "
    "the data have too few samples, many tied values or a very small scale; more starts may help"
)


class Effort(NamedTuple):
    """All `starts` get `short_iterations`; the best `kept` of them get `long_iterations` more."""

    starts: int
    short_iterations: int
    kept: int
    long_iterations: int
    tolerance: float


class Solution(NamedTuple):
    labels: Integers
    selected: Mask
    objective: float  # the BIC when selecting, and the log-likelihood otherwise


class _Runs(NamedTuple):
    proportions: Floats  # runs x K
    means: Floats  # runs x K x p
    variances: Floats  # runs x K x p
    selected: Mask  # runs x p


class LatentClassModel:
    """A mixture for centred X. With `select`, each M-step also picks the variables by BIC."""

    def __init__(self, X: Floats, K: int, select: bool) -> None:
        self.K, self.select = K, select
        self.n, self.p = X.shape
        # In standard units a variable that is switched off is N(0, 1), and so drops out.
        overall = X.var(axis=0)
        self.Z = X / np.sqrt(overall)
        self.powers = np.vstack([self.Z.T, self.Z.T**2])
        self.min_variance = np.maximum(MIN_DEVIATION**2 / overall, 1e-12)
        self.null_loglik = -self.n / 2 * (np.log(2 * np.pi * overall) + 1).sum()

    def fit(self, effort: Effort, rng: np.random.Generator) -> Solution | None:
        """The best run, or None if all are degenerate."""
        runs = self._random_starts(effort.starts, rng)
        objectives = self._improve(runs, effort.short_iterations, effort.tolerance)
        order = np.argsort(-objectives, kind="stable")
        order = order[np.isfinite(objectives[order])]
        # The next best take over if all that were kept collapse.
        for first in range(0, len(order), effort.kept):
            kept = _take(runs, order[first : first + effort.kept])
            objectives = self._improve(kept, effort.long_iterations, effort.tolerance)
            if np.isfinite(objectives.max()):
                best = _take(kept, np.array([objectives.argmax()]))
                t, objective = self._expect(best)
                return Solution(t[0].argmax(axis=0), best.selected[0], float(objective[0]))
        return None

    def _random_starts(self, count: int, rng: np.random.Generator) -> _Runs:
        means = self.Z[rng.integers(self.n, size=(count, self.K))]
        selected = rng.random((count, self.p)) < (0.5 if self.select else 1)
        proportions = np.full((count, self.K), 1 / self.K)
        return _Runs(proportions, means * selected[:, None], np.ones_like(means), selected)

    def _improve(self, runs: _Runs, iterations: int, tolerance: float) -> Floats:
        """Run EM in place and return the objectives, -inf for a degenerate run."""
        objectives = np.full(len(runs.means), -np.inf)
        batch = max(1, BATCH_ELEMENTS // (self.K * (self.n + 2 * self.p)))
        for first in range(0, len(objectives), batch):
            active = np.arange(first, min(first + batch, len(objectives)))
            t, _ = self._expect(_take(runs, active))
            for _iteration in range(iterations):
                updated, regular = self._maximise(t)
                for stored, new in zip(runs, updated, strict=True):
                    stored[active] = new
                t, objective = self._expect(updated)
                rising = regular & (objective - objectives[active] > tolerance)
                objectives[active] = np.where(regular, objective, -np.inf)
                active, t = active[rising], t[rising]
                if not len(active):
                    break
        return objectives

    def _expect(self, runs: _Runs) -> tuple[Floats, Floats]:
        used = np.asarray(runs.selected.any(axis=0))
        if used.sum() > self.p / 2:  # copying most columns costs more than multiplying by zeros
            used[:] = True
        powers = self.powers if used.all() else self.powers[np.tile(used, 2)]
        means, variances = runs.means[:, :, used], runs.variances[:, :, used]
        slopes = np.concatenate([means / variances, (1 - 1 / variances) / 2], axis=2)
        constants = np.log(runs.proportions) - (np.log(variances) + means**2 / variances).sum(2) / 2
        log_ratio = slopes.reshape(constants.size, len(powers)) @ powers
        t, gain = memberships(log_ratio.reshape(-1, self.K, self.n) + constants[:, :, None])
        objective = self.null_loglik + gain
        if self.select:
            parameters = 2 * self.p + (self.K - 1) * (1 + 2 * runs.selected.sum(axis=1))
            objective -= parameters / 2 * np.log(self.n)
        return t, objective

    def _maximise(self, t: Floats) -> tuple[_Runs, Mask]:
        sizes = t.sum(axis=2)
        sums = (t.reshape(-1, self.n) @ self.powers.T).reshape(len(t), self.K, -1)
        moments = sums / sizes[:, :, None]
        means = moments[:, :, : self.p]
        variances = moments[:, :, self.p :] - means**2
        regular = (variances >= self.min_variance).all(axis=(1, 2)) & (sizes.min(axis=1) > 1e-100)
        variances[~regular] = 1
        selected = np.ones((len(t), self.p), dtype=bool)
        if self.select:
            gain = -(sizes[:, None] @ np.log(variances))[:, 0] / 2
            selected = gain > (self.K - 1) * np.log(self.n)
            means, variances = means * selected[:, None], np.where(selected[:, None], variances, 1)
        return _Runs(sizes / self.n, means, variances, selected), regular


def _take(runs: _Runs, index: Integers) -> _Runs:
    return _Runs(
        runs.proportions[index], runs.means[index], runs.variances[index], runs.selected[index]
    )


SHORT_EM = Effort(starts=10, short_iterations=20, kept=1, long_iterations=1, tolerance=1e-3)


def maximise_micl(
    X: Floats, K: int, starts: int, em_starts: int, rng: np.random.Generator
) -> Solution:
    """The best partition and selection for centred X; the objective is the MICL."""
    n, p = X.shape
    effort = SHORT_EM._replace(starts=em_starts)
    solutions = []
    for start in range(starts):
        selected = rng.random(size=(p,)) < (0.5 if start else 1)
        first = LatentClassModel(X[:, selected], K, select=False).fit(effort, rng)
        labels = first.labels if first else rng.integers(K, size=(n,))
        solutions.append(_local_search(X, labels, selected, K, rng))
    return max(solutions, key=lambda solution: solution.objective)


def micl_selection(X: Floats, labels: Integers, K: int) -> Solution:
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


def _local_search(
    X: Floats, labels: Integers, selected: Mask, K: int, rng: np.random.Generator
) -> Solution:
    best = Solution(labels, selected, -np.inf)
    while True:
        trial = micl_selection(X, reassign(X[:, best.selected], best.labels, K, rng), K)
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


def fit(
    X: Floats,
    seed: int,
    *,
    criterion: str = "bic",
    max_clusters: int = 5,
    starts: int = 250,
    short_iterations: int = 20,
    kept: int = 50,
    long_iterations: int = 1000,
    micl_starts: int = 50,
    micl_em_starts: int = 10,
) -> Clustering:
    """Choose K, from 1 to `max_clusters`, and the variables by BIC or by MICL."""
    X, varies = shared.varying_columns(X)
    check_choice("criterion", criterion, ("bic", "micl"))
    check_integer("max_clusters", max_clusters, 2)
    check_integer("starts", starts, 1)
    check_integer("short_iterations", short_iterations, 1)
    check_integer("kept", kept, 1)
    check_integer("long_iterations", long_iterations, 1)
    check_integer("micl_starts", micl_starts, 1)
    check_integer("micl_em_starts", micl_em_starts, 1)
    effort = Effort(starts, short_iterations, kept, long_iterations, tolerance=1e-6)
    rng = np.random.default_rng(seed)

    solutions = {1: _one_cluster(X, criterion)}
    for K in range(2, min(max_clusters, len(X)) + 1):
        if criterion == "micl":
            solutions[K] = maximise_micl(X, K, micl_starts, micl_em_starts, rng)
        elif solution := LatentClassModel(X, K, select=True).fit(effort, rng):
            solutions[K] = solution
    if len(solutions) == 1:
        raise ValueError(DEGENERATE)
    K = max(solutions, key=lambda K: solutions[K].objective)
    labels, selected, _ = solutions[K]

    if criterion == "micl" and K > 1:
        # The labels come from EM on the selected variables. It cannot change the choice of K.
        final = LatentClassModel(X[:, selected], K, select=False).fit(effort, rng)
        if final is None:
            raise ValueError(DEGENERATE)
        labels = final.labels
    by_K = {str(K): solution.objective for K, solution in solutions.items()}
    return Clustering(labels, shared.among_all(selected, varies), {criterion: by_K})


def _one_cluster(X: Floats, criterion: str) -> Solution:
    """As in the package, the variances have divisor n - 1 and all variables count as selected."""
    n, p = X.shape
    labels = np.zeros(n, dtype=np.intp)
    if criterion == "micl":
        objective = micl_selection(X, labels, 1).objective
    else:
        loglik = -(n * np.log(2 * np.pi * X.var(axis=0, ddof=1)) + n - 1).sum() / 2
        objective = float(loglik - p * np.log(n))
    return Solution(labels, np.ones(p, dtype=bool), objective)
