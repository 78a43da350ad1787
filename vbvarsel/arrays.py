"""Names for the array types, and the one form of a missing value."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]


def with_plain_nans(values: NDArray[Any]) -> NDArray[Any]:
    """The array itself, or a copy if it holds a signalling NaN, as R's NA is.

    `numpy.fmin` and `numpy.nanmax` do not skip those, and arithmetic on them warns.
    """
    if values.dtype not in (np.float32, np.float64):
        return values
    is_nan = np.isnan(values)
    quiet_bit = 1 << (np.finfo(values.dtype).nmant - 1)
    if (values[is_nan].view(f"u{values.itemsize}") & quiet_bit).all():
        return values
    plain = values.copy(order="K")
    plain[is_nan] = np.nan
    return plain
