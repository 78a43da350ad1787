"""Transform and filter the numbers of a layer, in a way that can be repeated on new samples."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vbvarsel.analysis.moments import by_blocks
from vbvarsel.analysis.ranks import normal_scores, quantiles_of
from vbvarsel.analysis.size_factors import SizeReference
from vbvarsel.arrays import Floats
from vbvarsel.io import InputError
from vbvarsel.io.errors import listed, quoted
from vbvarsel.study.inputs.scale_advice import FOR_COUNTS, check_scale
from vbvarsel.study.journal import Journal

MAX_QUANTILES = 200
MAX_ABSENT_COUNTS = 0.05
DESCRIPTIONS = {
    "log2": "log2(x + 1)",
    "log-cpm": "log2(counts per million + 1)",
    "log-counts": "log2(x / s + 1), with a size factor s by the median of ratios",
    "normal-scores": "rank-based normal scores",
}


@dataclass(frozen=True)
class Transformation:
    transform: str
    variables: list[str]  # those that are fitted
    library: list[str]  # log-cpm: those that add up to a sample's total
    library_shares: Floats  # log-cpm: the share of all counts that each of them had
    quantiles: Floats  # normal-scores: levels x variables
    sizes: SizeReference | None = None  # log-counts

    @property
    def scaled_by(self) -> list[str]:
        return self.library if self.sizes is None else self.sizes.genes

    def for_ranking(self, data: pd.DataFrame) -> pd.DataFrame:
        """The fitted variables of another cohort, with only the step that can change their ranks.

        That is the scaling of each sample, if the new values are a whole table of counts too.
        """
        values = data.reindex(columns=self.variables)
        is_scaled = self.transform in FOR_COUNTS and not self._lack(data)
        if is_scaled and not ((values < 0) | (values % 1 > 0)).any(axis=None):
            return self.apply(data)
        return values

    def _lack(self, data: pd.DataFrame) -> str | None:
        """What `data` lack, if it is too much to scale their samples."""
        absent = ~pd.Index(self.scaled_by).isin(data.columns)
        if self.sizes is not None:  # a panel of markers is no yardstick
            share = absent.mean()
            return f"{share:.0%} of the genes that scale a sample" if share > 0.5 else None
        if (lost := self.library_shares[absent].sum()) > MAX_ABSENT_COUNTS:
            return f"variables that held {lost:.0%} of the counts in the first file"
        return None

    def apply(self, data: pd.DataFrame) -> pd.DataFrame:
        """The fitted variables in their order, transformed. One that `data` lacks is NaN."""
        if lack := self._lack(data):
            raise InputError(
                f"Scaled counts need the whole table, and the new data lack "
                f"{lack}. --rescale does without."
            )
        divisors = None
        if self.transform in FOR_COUNTS:
            divisors = _divisors(data.reindex(columns=self.scaled_by), self.transform, self.sizes)
        if data.columns.tolist() != self.variables:  # else no copy is needed
            data = data.reindex(columns=self.variables)
        data = _logarithm(data, self.transform, divisors)
        if self.transform == "normal-scores":
            scores = normal_scores(data.to_numpy(), self.quantiles)
            return pd.DataFrame(scores, index=data.index, columns=data.columns)
        return data


def learn_transformation(
    data: pd.DataFrame,
    transform: str,
    top_variable: int | None,
    journal: Journal,
    wanted: Collection[str] | None = None,
) -> tuple[Transformation, dict[str, list[str]]]:
    """The transformation, and the variables that it drops under each reason.

    Those that are not `wanted` still count in a sample's total.
    """
    if data.columns.empty:
        transform = "none"
    check_scale(data, transform, journal)
    is_cpm = transform == "log-cpm"
    sizes = divisors = None
    if transform in FOR_COUNTS:
        divisors = _divisors(data, transform, None)  # which refuses what are no counts
    if transform == "log-counts":
        divisors = _divisors(data, transform, sizes := SizeReference.learn(data))

    def summarise(block: pd.DataFrame) -> pd.DataFrame:
        logged = _logarithm(block, transform, divisors).astype(np.float64)
        constant = (block.min() == block.max()) | (logged.min() == logged.max())
        with np.errstate(over="ignore", invalid="ignore"):
            columns = {"empty": block.count() == 0, "constant": constant, "variance": logged.var()}
        return pd.DataFrame(columns)

    found = by_blocks(
        data if wanted is None else data.loc[:, data.columns.isin(list(wanted))], summarise
    )
    empty, constant = found["empty"], found["constant"]
    variance = found["variance"][~(empty | constant)]
    if not np.isfinite(variance).all():
        name = variance.index[~np.isfinite(variance)][0]
        raise InputError(f"{quoted(name)} has values so large that their squares overflow.")
    is_top = variance.rank(ascending=False, method="first") <= (top_variable or len(variance))
    variables = list(variance.index[is_top])
    dropped = {
        "all missing": list(found.index[empty]),
        "constant": list(found.index[constant]),
        "less variable": list(variance.index[~is_top]),
    }

    quantiles: Floats = np.empty((0, len(variables)))
    if transform == "normal-scores" and variables:
        quantiles = quantiles_of(data[variables].to_numpy(), MAX_QUANTILES)
    shares = data.sum().to_numpy() / data.sum().sum() if is_cpm else np.empty(0)
    library = list(data.columns) if is_cpm else []
    return Transformation(transform, variables, library, shares, quantiles, sizes), dropped


def _divisors(
    counts: pd.DataFrame, transform: str, sizes: SizeReference | None
) -> "pd.Series[float]":
    """Each sample's size factor, or without a reference its total in millions."""
    _refuse_negative(counts, transform)
    totals = counts.sum(axis=1)
    if (empty := (totals == 0) & (counts.count(axis=1) > 0)).any():
        raise InputError(
            f"--transform {transform}: {listed(counts.index[empty])} has no counts. In a fit, "
            "--exclude leaves a sample out."
        )
    return totals / 1e6 if sizes is None else sizes.size_factors(counts)


def _refuse_negative(data: pd.DataFrame, transform: str) -> None:
    if len(negative := np.argwhere(data.to_numpy() < 0)):
        i, j = negative[0]
        raise InputError(
            f"--transform {transform} needs values of 0 or more, but {quoted(data.columns[j])} is "
            f"{data.to_numpy()[i, j]:g} in {quoted(data.index[i])}. Are the data logged already?"
        )


def _logarithm(
    data: pd.DataFrame, transform: str, divisors: "pd.Series[float] | None"
) -> pd.DataFrame:
    if transform not in ("log2", *FOR_COUNTS):
        return data
    _refuse_negative(data, transform)
    scaled = data if divisors is None else data.div(divisors, axis=0)
    return pd.DataFrame(np.log2(scaled.to_numpy() + 1), index=data.index, columns=data.columns)
