"""Batches and other nuisance variables, whose effects on each number are estimated and removed.

x_nj = mu_kj + c_n . b_j + noise for a sample in cluster k. With the cluster in the regression, a
batch that holds more of one subtype does not take that subtype's signal away with it.
"""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vbvarsel._helpers.arrays import Floats, Integers, shortlist
from vbvarsel.auto.constants import CLUSTER_PENALTY, LEADING_COMPONENTS, LEADING_VARIABLES
from vbvarsel.auto.inputs import Levels, is_categorical
from vbvarsel.auto.linear_algebra import column_chunks, component_scores, unit_length
from vbvarsel.auto.parts import Columns, variances


@dataclass(frozen=True)
class CovariateDesign:
    """Covariates as centred columns: one for a number, and one for each level of a category."""

    names: NDArray[np.str_]
    categories: tuple[Levels, ...]
    centre: Floats
    scale: Floats

    @classmethod
    def learn(cls, covariates: Any, n_samples: int) -> Self:
        frame = _frame(covariates, n_samples)
        categories = []
        for j, (name, column) in enumerate(frame.items()):
            if column.nunique() < 2:
                raise ValueError(f"The covariate {name!r} is constant, so it explains nothing.")
            if is_categorical(column.dtype) or not pd.api.types.is_numeric_dtype(column.dtype):
                if column.nunique() == column.count():
                    raise ValueError(
                        f"The covariate {name!r} has a different level for every sample, so "
                        "adjusting for it would remove everything. Is it an id?"
                    )
                categories.append(Levels.learn(j, column))
        columns = _expand(frame, categories)
        names = np.array(frame.columns, dtype=str)
        design = cls(names, tuple(categories), np.nanmean(columns, 0), np.nanstd(columns, 0))
        if (rank := np.linalg.matrix_rank(design._standardised(columns))) > n_samples - 3:
            raise ValueError(
                f"The covariates need {rank} effects for {n_samples} samples, which leaves "
                "nothing to cluster."
            )
        return design

    def matrix(self, covariates: Any, n_samples: int) -> Floats:
        """The design matrix. A missing value or an unseen level is set to the average."""
        frame = _frame(covariates, n_samples)
        if absent := [name for name in self.names.tolist() if name not in frame.columns]:
            raise ValueError(f"covariates lacks {shortlist(absent)}, which the fit adjusted for.")
        columns = _expand(frame[self.names.tolist()], list(self.categories))
        if unknown := np.count_nonzero(np.isnan(columns).any(axis=1)):
            warnings.warn(
                f"{unknown:,} of {n_samples:,} samples have a covariate that is missing, or a "
                "level that the fit never saw. They count as average, and are not adjusted.",
                stacklevel=4,
            )
        return self._standardised(columns)

    def small_groups(self, covariates: Any, n_samples: int) -> Integers | None:
        """Each sample's pair or litter: its level of a covariate that has over sqrt(N) of them."""
        finest = max(self.categories, key=lambda levels: len(levels.names), default=None)
        if finest is None or len(finest.names) ** 2 <= n_samples:
            return None
        codes = finest.codes(_frame(covariates, n_samples)[self.names[finest.column]])[0]
        alone = len(finest.names) + np.arange(n_samples)
        return np.where(np.isnan(codes), alone, codes).astype(np.intp)

    def _standardised(self, columns: Floats) -> Floats:
        return np.nan_to_num((columns - self.centre) / self.scale)


@dataclass(frozen=True)
class Adjustment:
    design: CovariateDesign
    effects: Floats  # columns of the design x variables


def fit_effects(X: Floats, numeric: Integers, C: Floats, labels: Integers) -> Floats:
    """The covariates' coefficients in a regression of each number on them and the clusters."""
    members = labels[:, None] == np.arange(labels.max() + 1)
    Z = np.column_stack([C, np.ones(len(X)), members])
    K, penalty = members.shape[1], 1e-6 * np.eye(Z.shape[1])
    # The part of a cluster that the covariates predict is penalised again. Otherwise a cluster that
    # is nearly a batch would absorb that batch's shift, which would then never be removed.
    confounded = C @ np.linalg.lstsq(C, members * 1.0)[0]
    penalty[-K:, -K:] += CLUSTER_PENALTY * (np.eye(K) + confounded.T @ confounded)
    effects = np.zeros((C.shape[1], X.shape[1]))
    pairs = (Z[:, :, None] * Z[:, None]).reshape(len(Z), -1) if np.isnan(X).any() else None
    for chunk in column_chunks(len(numeric), max(len(X), penalty.size)):
        values = X[:, numeric[chunk]].astype(np.float64)
        observed = ~np.isnan(values)
        totals = Z.T @ np.where(observed, values, 0)
        solution = np.linalg.solve(Z.T @ Z + penalty, totals)
        if pairs is not None and (incomplete := ~observed.all(axis=0)).any():
            gram = (observed[:, incomplete].T @ pairs).reshape(-1, *penalty.shape) + penalty
            solution[:, incomplete] = np.linalg.solve(gram, totals.T[incomplete, :, None])[..., 0].T
        effects[:, numeric[chunk]] = solution[: C.shape[1]]
    return effects


def first_effects(X: Floats, columns: Columns, C: Floats) -> Floats:
    """The effects before any clusters are known, projected off the main axes within batches.

    A batch that is rich in a subtype is shifted along that subtype's markers, and the samples
    within a batch spread along them too. A technical shift seldom lies along those axes.
    """
    effects = fit_effects(X, columns.numeric, C, np.zeros(len(X), dtype=np.intp))
    within = remove_effects(X, C, effects)
    for layer in np.unique(columns.layer[columns.numeric]):
        own = columns.numeric[columns.layer[columns.numeric] == layer]
        variance = variances(within, own)
        leading = np.argsort(-variance)[: min(LEADING_VARIABLES, np.count_nonzero(variance))]
        own, sd = own[leading], np.sqrt(variance[leading])
        Z = np.nan_to_num((within[:, own] - np.nanmean(within[:, own], axis=0)) / sd)
        if n_axes := min(LEADING_COMPONENTS, min(Z.shape) // 6):
            axes = unit_length(component_scores(Z)[:, :n_axes].T @ Z)
            effects[:, own] -= effects[:, own] / sd @ axes.T @ axes * sd
    return effects


def has_many_effects(C: Floats) -> bool:
    return bool(np.linalg.matrix_rank(C) ** 2 > len(C))


def remove_effects(X: Floats, C: Floats, effects: Floats) -> Floats:
    adjusted = C.astype(X.dtype) @ effects.astype(X.dtype)
    return np.asarray(np.subtract(X, adjusted, out=adjusted))


def _frame(covariates: Any, n_samples: int) -> pd.DataFrame:
    frame = pd.DataFrame(covariates).infer_objects().rename(columns=str)
    if len(frame) != n_samples:
        raise ValueError(f"covariates has {len(frame)} rows, but X has {n_samples} samples.")
    if frame.shape[1] == 0 or frame.columns.has_duplicates:
        raise ValueError("covariates needs at least one column, and a different name for each.")
    return frame


def _expand(frame: pd.DataFrame, categories: list[Levels]) -> Floats:
    by_column, columns = {levels.column: levels for levels in categories}, []
    for j, (name, column) in enumerate(frame.items()):
        if j in by_column:
            codes = by_column[j].codes(column)[0][:, None]
            indicators = codes == np.arange(len(by_column[j].names))
            columns.append(np.where(np.isnan(codes), np.nan, indicators))
            continue
        numbers = pd.to_numeric(column, errors="coerce").to_numpy(np.float64, na_value=np.nan)
        if (bad := column.notna().to_numpy() & ~np.isfinite(numbers)).any():
            value = column.iloc[bad.argmax()]
            raise ValueError(f"The covariate {name!r} must hold finite numbers, not {value!r}.")
        columns.append(numbers[:, None])
    return np.hstack(columns)
