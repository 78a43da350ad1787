"""What kind of values a matrix holds, and so which transform suits it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats
from vbvarsel.io.meaning.unlike import are_calls
from vbvarsel.study.journal import Journal

PROBE_VALUES = 2**20
FOR_COUNTS = ("log-counts", "log-cpm")
MAX_LOGGED = 25
MIN_COUNTED = 5  # variables
GRADES = (0, 1, 2, 3)
MAX_COUNT_MEDIAN = 1e5  # a mass spectrometer's intensities are whole numbers too, but larger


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
    if data.shape[1] < MIN_COUNTED and not _has_gene_ids(data):  # a few scores have no depth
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
    """They tell sequencing from other instruments, where the values do not."""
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
