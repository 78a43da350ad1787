"""VarSelLCM's EM for diagonal Gaussian mixtures, with many starts in one array."""

from typing import NamedTuple

import numpy as np

from vbbench.methods.shared.posterior import memberships
from vbvarsel._helpers.arrays import Floats, Integers, Mask

MIN_DEVIATION = 1e-4  # in the data's units; a run that goes below it is degenerate
BATCH_ELEMENTS = 400_000  # starts are run in batches of about this size, to stay in the cache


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
