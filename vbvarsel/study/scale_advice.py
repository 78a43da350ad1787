"""Warn of values that look as if they need another --transform."""

import numpy as np
import pandas as pd

from vbvarsel.study.journal import Journal


def check_scale(data: pd.DataFrame, transform: str, journal: Journal) -> None:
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
