"""The net under the names: find samples whose values are of another kind than the others'."""

import warnings

import numpy as np

from vbvarsel.arrays import Floats, Mask

MIN_SAMPLES, MIN_VALUES = 3, 10
PROBE = 1000  # variables
FAR = 30  # times the usual size of the values


def unlike_the_others(data: Floats) -> dict[str, list[int]]:
    """Rows of a samples x variables matrix, under a phrase that says how they differ."""
    some = data[:, :: max(1, data.shape[1] // PROBE)]
    rows = np.flatnonzero((~np.isnan(some)).sum(axis=1) >= MIN_VALUES)
    if len(rows) < MIN_SAMPLES or are_calls(some):
        return {}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # samples of nothing but zeros
        tests = _tests(some[rows])
    found, seen = {}, np.zeros(len(rows), dtype=bool)
    for phrase, is_odd in tests.items():
        if (is_odd & ~seen).any():
            found[phrase] = rows[is_odd & ~seen].tolist()
            seen |= is_odd
    return found


def are_calls(values: Floats) -> bool:
    """Copy number from -2 to 2, in which one tumour has only losses and another no change."""
    return bool((values < 0).any() and np.isin(values[~np.isnan(values)], range(-2, 3)).all())


def _tests(values: Floats) -> dict[str, Mask]:
    # Zeros are of every kind, and sparse data have many.
    is_set = ~np.isnan(values) & (values != 0)
    n = is_set.sum(axis=1)

    def only(has: Mask) -> Mask:
        """Samples in which all values have the property, while in most others few have."""
        share = (has & is_set).sum(axis=1) / n
        is_pure = (share == 1) & (n >= MIN_VALUES)
        return np.asarray(is_pure & (2 * (share < 0.3).sum() >= (n > 0).sum()))

    low, high = np.nanmin(values, axis=1), np.nanmax(values, axis=1)
    size = np.nansum(np.abs(values), axis=1) / n
    usual = np.nanquantile(size, 0.5, method="higher")
    is_whole, negative = values == np.round(values), (values < 0).sum(axis=1) / n
    is_rare = 4 * (low < 0).sum() <= len(values)
    width = np.median(high - low)
    is_apart = (low > np.median(high) + width) | (high < np.median(low) - width)
    return {
        "only values between 0 and 1": only((values > 0) & (values <= 1)),
        "only whole numbers": only(is_whole),
        "fractions among whole numbers": ((~is_whole & is_set).sum(axis=1) > n / 2)
        & (2 * (is_whole | ~is_set).all(axis=1).sum() > len(values)),
        "many negative values": (negative > 0.25) & is_rare & (np.median(low) >= 0),
        "only zeros": (n == 0) & (np.median(n) > values.shape[1] / 2),
        "far larger values": size > FAR * usual,
        "far smaller values": size < usual / FAR,
        "values outside the range of the others": is_apart
        & (is_apart.sum() <= max(1, len(values) / 10)),
    }
