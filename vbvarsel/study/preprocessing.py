"""Transform and filter a matrix, in a way that can be repeated on new samples."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from vbvarsel.arrays import Floats
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.study.journal import Journal

MAX_QUANTILES = 200
DESCRIPTIONS = {
    "log2": "log2(x + 1)",
    "log-cpm": "log2(counts per million + 1)",
    "normal-scores": "rank-based normal scores",
}


@dataclass(frozen=True)
class Preprocessing:
    transform: str
    variables: list[str]  # those that are fitted
    library: list[str]  # log-cpm: those that add up to a sample's total
    library_shares: Floats  # log-cpm: the share of all counts that each of them had
    quantiles: Floats  # normal-scores: levels x variables

    def apply(self, data: pd.DataFrame) -> pd.DataFrame:
        """The fitted variables in their order, transformed. One that `data` lacks is NaN."""
        totals = None
        if self.transform == "log-cpm":
            totals = _totals(data.reindex(columns=self.library))
        data = _logarithm(data.reindex(columns=self.variables), self.transform, totals)
        if self.transform == "normal-scores":
            pairs = zip(data.to_numpy().T, self.quantiles.T, strict=True)
            scores = np.column_stack([_normal_scores(*pair) for pair in pairs])
            return pd.DataFrame(scores, index=data.index, columns=data.columns)
        return data


def learn_preprocessing(
    data: pd.DataFrame, transform: str, top_variable: int | None, journal: Journal
) -> tuple[Preprocessing, dict[str, list[str]]]:
    """The preprocessing, and the variables that it drops under each reason."""
    _check_scale(data, transform, journal)
    is_cpm = transform == "log-cpm"
    logged = _logarithm(data, transform, _totals(data) if is_cpm else None)
    empty = data.count() == 0
    constant = (data.min() == data.max()) | (logged.min() == logged.max())
    with np.errstate(over="ignore", invalid="ignore"):
        variance = logged.loc[:, ~(empty | constant)].var()
    if variance.empty:
        raise InputError("every variable is constant or missing, so there is nothing to cluster.")
    if not np.isfinite(variance).all():
        name = variance.index[~np.isfinite(variance)][0]
        raise InputError(f"{quoted(name)} has values so large that their squares overflow.")
    is_top = variance.rank(ascending=False, method="first") <= (top_variable or len(variance))
    variables = list(variance.index[is_top])
    dropped = {
        "all missing": list(data.columns[empty]),
        "constant": list(data.columns[constant]),
        "less variable": list(variance.index[~is_top]),
    }

    if transform != "none":
        journal.note(f"Transformed to {DESCRIPTIONS[transform]}.")
    for reason in ("all missing", "constant"):
        if names := dropped[reason]:
            journal.note(f"Dropped {counted(len(names), 'variable')} as {reason}: {listed(names)}.")
    if dropped["less variable"]:
        journal.note(f"Kept the {len(variables):,} of {len(variance):,} variables that vary most.")

    quantiles = np.empty((0, len(variables)))
    if transform == "normal-scores":
        levels = _levels(min(len(data), MAX_QUANTILES))
        quantiles = np.column_stack([_quantiles(x, levels) for x in data[variables].to_numpy().T])
    shares = data.sum().to_numpy() / data.sum().sum() if is_cpm else np.empty(0)
    library = list(data.columns) if is_cpm else []
    return Preprocessing(transform, variables, library, shares, quantiles), dropped


def _totals(counts: pd.DataFrame) -> "pd.Series[float]":
    _refuse_negative(counts, "log-cpm")
    totals = counts.sum(axis=1)
    if (empty := (totals == 0) & (counts.count(axis=1) > 0)).any():
        raise InputError(f"--transform log-cpm: {listed(counts.index[empty])} has no counts.")
    return totals


def _refuse_negative(data: pd.DataFrame, transform: str) -> None:
    if len(negative := np.argwhere(data.to_numpy() < 0)):
        i, j = negative[0]
        raise InputError(
            f"--transform {transform} needs values of 0 or more, but {quoted(data.columns[j])} is "
            f"{data.to_numpy()[i, j]:g} in {quoted(data.index[i])}. Are the data logged already?"
        )


def _logarithm(
    data: pd.DataFrame, transform: str, totals: "pd.Series[float] | None"
) -> pd.DataFrame:
    if transform not in ("log2", "log-cpm"):
        return data
    _refuse_negative(data, transform)
    scaled = data if totals is None else data.div(totals / 1e6, axis=0)
    return pd.DataFrame(np.log2(scaled.to_numpy() + 1), index=data.index, columns=data.columns)


def _levels(n: int) -> Floats:
    return (np.arange(n) + 0.5) / n


def _quantiles(values: Floats, levels: Floats) -> Floats:
    observed = np.sort(values[~np.isnan(values)])
    return np.asarray(np.interp(levels, _levels(len(observed)), observed))


def _normal_scores(values: Floats, quantiles: Floats) -> Floats:
    # Tied quantiles share the mean of their levels, as tied values share the mean of their ranks.
    distinct, group = np.unique(quantiles, return_inverse=True)
    levels = np.bincount(group, _levels(len(quantiles))) / np.bincount(group)
    return np.where(np.isnan(values), np.nan, ndtri(np.interp(values, distinct, levels)))


def _check_scale(data: pd.DataFrame, transform: str, journal: Journal) -> None:
    some = data.iloc[:, :: max(1, data.size // 2**20)]
    values = some.to_numpy()[some.notna().to_numpy()]
    if not len(values) or np.quantile(values, 0.05) < 0:
        return
    is_whole, largest = bool((values == np.round(values)).all()), values.max()
    if transform in ("log2", "log-cpm") and not is_whole and 1 < largest < 25:
        journal.warn(
            f"The largest value is {largest:.3g}, so the data may be logged already. "
            f"If they are, leave out --transform {transform}."
        )
    if transform != "none" or not 50 < largest < 1e100:
        return
    # A few variables in different units are skewed as a whole too, but not one by one.
    is_skewed = (some.skew() > 0.75).mean() > 0.5
    is_skewed |= some.shape[1] >= 50 and values.mean() > 1.25 * np.median(values)
    if is_whole and (is_skewed or some.shape[1] >= 20):
        journal.warn(
            f"The values look like raw counts (whole numbers up to {largest:,.0f}). Clusters may "
            "then follow sequencing depth: consider --transform log-cpm."
        )
    elif is_skewed:
        journal.warn(
            f"The values look like unlogged intensities (skewed, up to {largest:,.0f}): "
            "consider --transform log2 or --transform normal-scores."
        )
