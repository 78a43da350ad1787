"""Transform and filter the numbers of a layer, in a way that can be repeated on new samples."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis.moments import by_blocks
from vbvarsel.analysis.normalisation import SizeReference, normal_scores, quantiles_of
from vbvarsel.io import InputError
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.meaning.assemble import are_calls
from vbvarsel.study.journal import Journal

PROBE_VALUES = 2**20
FOR_COUNTS = ("log-counts", "log-cpm")
MAX_LOGGED = 25
MIN_COUNTED = 5  # variables
GRADES = (0, 1, 2, 3)
MAX_COUNT_MEDIAN = 1e5  # a mass spectrometer's intensities are whole numbers too, but larger

MAX_QUANTILES = 200
MAX_ABSENT_COUNTS = 0.05
DESCRIPTIONS = {
    "log2": "log2(x + 1)",
    "log-cpm": "log2(counts per million + 1)",
    "log-counts": "log2(x / s + 1), with a size factor s by the median of ratios",
    "normal-scores": "rank-based normal scores",
}


class ScaleAdvice(NamedTuple):
    looks_like: str
    transform: str = "none"
    largest_if_logged: float | None = None


def judge_scale(data: pd.DataFrame) -> ScaleAdvice:
    some = data.iloc[:, :: max(1, data.size // PROBE_VALUES)]
    values = some.to_numpy()[some.notna().to_numpy(dtype=bool)]
    if not len(values):
        return ScaleAdvice("nothing: all are missing")
    if are_calls(values):
        return ScaleAdvice("calls from -2 to 2, as of copy number")
    if np.quantile(values, 0.05) < 0:
        return ScaleAdvice("log ratios or centred values")
    is_whole, largest = bool((values == np.round(values)).all()), float(values.max())
    if largest <= 1:
        return ScaleAdvice("yes or no, as 0 and 1" if is_whole else "proportions or beta values")
    if largest < MAX_LOGGED and not is_whole:
        return ScaleAdvice("logarithms", largest_if_logged=largest)
    plain = ScaleAdvice("measurements that need no transform")
    if not 50 < largest < 1e100:
        return plain
    # A few variables in different units are skewed as a whole too, but not one by one.
    is_skewed = bool((some.skew() > 0.75).mean() > 0.5)
    is_skewed |= some.shape[1] >= 50 and values.mean() > 1.25 * np.median(values)
    # However deep the sequencing, some genes have a few reads. No intensity is that small.
    is_sequenced = _has_gene_ids(data) or ((values > 0) & (values < 100)).mean() > 0.01
    if data.shape[1] < MIN_COUNTED and not _has_gene_ids(data):  # too few to be read counts
        return ScaleAdvice(f"skewed amounts (up to {largest:,.0f})", "log2") if is_skewed else plain
    if np.median(values) > MAX_COUNT_MEDIAN and not (is_whole and is_sequenced):
        is_skewed |= some.shape[1] >= 20
    elif is_whole and (is_skewed or some.shape[1] >= 20):
        return ScaleAdvice(f"raw counts (whole numbers up to {largest:,.0f})", "log-counts")
    elif is_skewed and _are_estimated_counts(data, values):
        return ScaleAdvice(
            f"estimated counts, as from salmon or RSEM (up to {largest:,.0f})", "log-counts"
        )
    if is_skewed:
        return ScaleAdvice(f"unlogged intensities (skewed, up to {largest:,.0f})", "log2")
    return plain


def _are_estimated_counts(data: pd.DataFrame, values: Floats) -> bool:
    """Only reads that fit several transcripts are shared out, so many counts stay whole."""
    totals = data.sum(axis=1)
    if totals.max() < 1.01 * totals.min():  # TPM and the like
        return False
    fractions = np.round(values[values > 0] % 1, 6)
    by_rounding = np.isin(fractions, (0.3, 0.7)).mean() / 2
    if (fractions == 0).mean() > max(0.03, 3 * by_rounding):
        return True
    return _has_gene_ids(data)


def _has_gene_ids(data: pd.DataFrame) -> bool:
    """Ensembl ids suggest sequencing data where the values alone leave doubt."""
    return bool(data.columns[:100].astype(str).str.match(r"ENS[A-Z]*[GT]\d").mean() > 0.5)


def are_grades(data: pd.DataFrame) -> bool:
    """Whether these are events with a grade, as of mutations: mostly 0, and else 1, 2 or 3."""
    some = data.iloc[:, :: max(1, data.size // PROBE_VALUES)].to_numpy(np.float64)
    values = some[~np.isnan(some)]
    return bool((values > 1).any() and np.isin(values, GRADES).all() and (values == 0).mean() > 0.5)


def are_counts(data: pd.DataFrame, transform: str) -> bool:
    has_words = any(dtype.kind != "f" for dtype in set(data.dtypes))
    numbers = data.select_dtypes("number") if has_words else data  # which would copy it all
    return transform in FOR_COUNTS or judge_scale(numbers).transform in FOR_COUNTS


def check_scale(data: pd.DataFrame, transform: str, journal: Journal) -> None:
    """Warn if the transform does not suit the values."""
    scale = judge_scale(data)
    if transform in ("log2", *FOR_COUNTS) and scale.largest_if_logged:
        journal.warn(
            f"The largest value is {scale.largest_if_logged:.3g}, so the data may be logged "
            f"already. If they are, leave out --transform {transform}."
        )
    elif transform == "none" and scale.transform in FOR_COUNTS:
        journal.warn(
            f"The values look like {scale.looks_like}. Clusters may then follow sequencing "
            "depth: consider --transform log-counts."
        )
    elif transform == "none" and scale.transform == "log2":
        journal.warn(
            f"The values look like {scale.looks_like}: consider --transform log2 or "
            "--transform normal-scores."
        )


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
        """Describe what `data` lack, if too much is absent to normalise their samples."""
        absent = ~pd.Index(self.scaled_by).isin(data.columns)
        if self.sizes is not None:  # a panel of markers would give biased size factors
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
                f"{lack}. Give all genes, or use --rescale, which does not need them."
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
        divisors = _divisors(data, transform, None)  # refuses negative values and empty samples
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
