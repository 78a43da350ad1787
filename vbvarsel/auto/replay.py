"""Keep what the search of `AutoVBVarSel` found, so that a fit at another K needs no new one.

Only the search is replaced. The estimator's own `fit` does the rest, as it did the first time.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import clone

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.constants import LEADING_VARIABLES
from vbvarsel.auto.covariates import remove_effects
from vbvarsel.auto.inputs import check_layers, describe_columns
from vbvarsel.auto.likelihoods import Assignment
from vbvarsel.auto.model import Data, FitResult, Posterior
from vbvarsel.auto.path import Path
from vbvarsel.auto.search import FoundGroupings, Search, SearchSettings


@dataclass(frozen=True)
class KeptClimb:
    """A stored `FitResult`, without what can be recomputed from the data.

    It has r and u only at the `cells` where r > 0. Pickled studies hold this class's name.
    """

    cells: Integers
    q: Assignment
    c: Floats
    gains: list[float]
    trace: list[float]
    converged: bool

    @classmethod
    def of(cls, result: FitResult) -> Self:
        fit = result.posterior
        cells = np.flatnonzero(fit.q.r)
        sparse = replace(fit.q, r=fit.q.r.ravel()[cells], u=fit.q.u.ravel()[cells])
        return cls(cells, sparse, fit.c, list(fit.gains), result.trace, result.converged)

    def restore(self, data: Data, K: int) -> FitResult:
        r, u = np.zeros((K, len(data))), np.ones((K, len(data)))
        r.flat[self.cells], u.flat[self.cells] = self.q.r, self.q.u
        fit = Posterior.of(data, replace(self.q, r=r, u=u), data.null_offset(), self.c)
        fit = replace(fit, c=self.c, gains=tuple(self.gains))
        return FitResult(fit, self.trace, self.converged)


@dataclass(frozen=True)
class SearchRecord:
    chosen: int
    searched: Integers | None  # the samples that the search saw, if not all
    climbs: dict[int, KeptClimb]  # the fit at each K, for the grouping that was reported
    found: FoundGroupings | None = None  # release 1.2.0 kept none


def fit_and_record(estimator: AutoVBVarSel, X: Any, **given: Any) -> SearchRecord:
    return _record(_Recorder(**estimator.get_params()), estimator, X, given)


def replay(
    fitted: AutoVBVarSel, record: SearchRecord, K: int, X: Any, **given: Any
) -> AutoVBVarSel:
    """What a fit with `n_clusters=K` gives. `X` and `given` are those of the first fit."""
    estimator: AutoVBVarSel = clone(fitted).set_params(n_clusters=K)
    player = _Player.of(fitted, record, estimator)
    _record(player, estimator, X, given | {"path_up_to": max(record.climbs)})
    return estimator


def regroup(
    fitted: AutoVBVarSel, record: SearchRecord, number: int, X: Any, **given: Any
) -> tuple[AutoVBVarSel, SearchRecord]:
    """What a fit with `grouping=number` gives, with its record."""
    estimator: AutoVBVarSel = clone(fitted).set_params(n_clusters=None, grouping=number)
    player = _Player.of(fitted, replace(record, climbs={}), estimator)
    return estimator, _record(player, estimator, X, given)


def _record(
    recorder: AutoVBVarSel, estimator: AutoVBVarSel, X: Any, given: dict[str, Any]
) -> SearchRecord:
    """Fit `recorder`, give its fitted attributes to `estimator`, and return its search."""
    fitted = recorder.fit(X, **given).__dict__
    search, _ = fitted.pop("search"), fitted.pop("record", None)
    estimator.__dict__.update(fitted)
    climbs = {K: KeptClimb.of(search.path[K]) for K in estimator.path_}
    return SearchRecord(search.chosen, search.settings.searched, climbs, search.found)


class _Recorder(AutoVBVarSel):
    """Keeps its search, which `fit` would discard."""

    def _search(self, *arguments: Any, **named: Any) -> tuple[Search, Floats | None]:
        self.search, C = super()._search(*arguments, **named)
        return self.search, C


class _Player(AutoVBVarSel):
    """Takes its search from a record."""

    record: SearchRecord

    @classmethod
    def of(cls, fitted: AutoVBVarSel, record: SearchRecord, wanted: AutoVBVarSel) -> Self:
        player = cls(**wanted.get_params())
        player.record, player._adjustment = record, fitted._adjustment
        return player

    def _search(
        self, X: Any, covariates: Any, layers: Any, patients: Any, rng: Any, progress: Any
    ) -> tuple[Search, Floats | None]:
        values, C, groups = self._check_data(X, fitting=True), None, None
        names, layer = check_layers(layers, values.shape[1])
        columns = describe_columns(self._categories, names, layer, self.units)
        if self._adjustment is not None:
            C = self._adjustment.design.matrix(covariates, len(values))
            values = remove_effects(values, C, self._adjustment.effects)
            groups = self._adjustment.design.small_groups(covariates, len(values))
        if self.record.found is None:
            columns, groups = replace(columns, n_searched=LEADING_VARIABLES), None
        settings = SearchSettings(
            columns, self.max_clusters, self.record.searched, None, patients, groups
        )
        self.search = _KeptSearch(values, settings, self.record, self.grouping)
        return self.search, C


class _KeptSearch(Search):
    """A search restored from a record. Only another grouping than the record's is fitted anew.

    A record of release 1.2.0 is described as it was then: by the mixture alone, and with gaps
    tested pair by pair on the leading variables.
    """

    def __init__(
        self, X: Floats, settings: SearchSettings, record: SearchRecord, number: int
    ) -> None:
        self._record, self._number = record, number
        self.version = Search.version if record.found else 1
        nothing = FoundGroupings([np.zeros(len(X), dtype=np.intp)], np.empty(0, dtype=np.intp))
        super().__init__(X, settings, record.found or nothing, number)

    def use_grouping(self, number: int) -> None:
        if self._record.climbs and number == self._number:
            self.grouping, self.chosen = number, self._record.chosen
            self.path = _KeptPath(self._searched_data(), self.found.groupings[number], self._record)
        else:
            super().use_grouping(number)


class _KeptPath(Path):
    def __init__(self, data: Data, groups: Integers, record: SearchRecord) -> None:
        self.data, self.n_groups, self._hold = data, int(groups.max()) + 1, False
        self._fits = {K: kept.restore(data, K) for K, kept in record.climbs.items()}

    def _fit(self, K: int) -> FitResult | None:
        return self._fits.get(K)
