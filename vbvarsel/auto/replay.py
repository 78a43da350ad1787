"""Keep what the search of `AutoVBVarSel` found, so that a fit at another K needs no new one.

Only the search is replaced. The estimator's own `fit` does the rest, as it did the first time.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import clone

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.ascent import Climb
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.covariates import remove_effects
from vbvarsel.auto.data import Data
from vbvarsel.auto.inputs import check_layers, describe_columns
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.path import Path
from vbvarsel.auto.search import Search, SearchSettings


@dataclass(frozen=True)
class KeptClimb:
    """A `Climb` without what the data give again. Of r and u it has the `cells` where r > 0."""

    cells: Integers
    q: Assignment
    c: Floats
    gains: list[float]
    trace: list[float]
    converged: bool

    @classmethod
    def of(cls, climb: Climb) -> Self:
        q, cells = climb.fit.q, np.flatnonzero(climb.fit.q.r)
        sparse = replace(q, r=q.r.ravel()[cells], u=q.u.ravel()[cells])
        return cls(cells, sparse, climb.fit.c, list(climb.fit.gains), climb.trace, climb.converged)

    def restore(self, data: Data, K: int) -> Climb:
        r, u = np.zeros((K, len(data))), np.ones((K, len(data)))
        r.flat[self.cells], u.flat[self.cells] = self.q.r, self.q.u
        fit = Posterior.of(data, replace(self.q, r=r, u=u), data.null_offset(), self.c)
        return Climb(replace(fit, c=self.c, gains=tuple(self.gains)), self.trace, self.converged)


@dataclass(frozen=True)
class SearchRecord:
    chosen: int
    searched: Integers | None  # the samples that the search saw, if not all
    climbs: dict[int, KeptClimb]


def fit_and_record(estimator: AutoVBVarSel, X: Any, **given: Any) -> SearchRecord:
    recorder = _Recorder(**estimator.get_params()).fit(X, **given)
    search = recorder.__dict__.pop("search")
    estimator.__dict__.update(vars(recorder))
    climbs = {K: KeptClimb.of(search.path[K]) for K in estimator.path_}
    return SearchRecord(search.chosen, search._settings.searched, climbs)


def replay(
    fitted: AutoVBVarSel, record: SearchRecord, K: int, X: Any, **given: Any
) -> AutoVBVarSel:
    """What a fit with `n_clusters=K` gives. `X` and `given` are those of the first fit."""
    estimator: AutoVBVarSel = clone(fitted).set_params(n_clusters=K)
    player = _Player(**estimator.get_params())
    player.record, player._adjustment = record, fitted._adjustment
    estimator.__dict__.update(vars(player.fit(X, **given, path_up_to=max(record.climbs))))
    del estimator.__dict__["record"]
    return estimator


class _Recorder(AutoVBVarSel):
    def _search(self, *arguments: Any, **named: Any) -> tuple[Search, Floats | None]:
        self.search, C = super()._search(*arguments, **named)
        return self.search, C


class _Player(AutoVBVarSel):
    record: SearchRecord

    def _search(
        self, X: Any, covariates: Any, layers: Any, patients: Any, rng: Any, progress: Any
    ) -> tuple[Search, Floats | None]:
        values, C = self._check_data(X, fitting=True), None
        columns = describe_columns(
            self._categories, *check_layers(layers, values.shape[1]), self.units
        )
        if self._adjustment is not None:
            C = self._adjustment.design.matrix(covariates, len(values))
            values = remove_effects(values, C, self._adjustment.effects)
        settings = SearchSettings(columns, self.max_clusters, self.record.searched, None, patients)
        return _KeptSearch(values, settings, self.record), C


class _KeptSearch(Search):
    def __init__(self, X: Floats, settings: SearchSettings, record: SearchRecord) -> None:
        self.chosen, self.path = record.chosen, _KeptPath(self._read(X, settings), record)


class _KeptPath(Path):
    def __init__(self, data: Data, record: SearchRecord) -> None:
        self.data = data
        self._climbs = {K: kept.restore(data, K) for K, kept in record.climbs.items()}

    def _climb(self, K: int) -> Climb | None:
        return self._climbs.get(K)
