"""Names for the array types, and checks of an estimator's arrays and settings."""

from collections.abc import Callable, Collection, Sequence
from math import inf, isfinite
from numbers import Integral, Real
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
    with np.errstate(all="ignore"):
        if not np.isnan(values.sum()):  # unlike a mask, this takes no memory
            return values
    is_nan = np.isnan(values)
    quiet_bit = 1 << (np.finfo(values.dtype).nmant - 1)
    if (values[is_nan].view(f"u{values.itemsize}") & quiet_bit).all():
        return values
    plain = values.copy(order="K")
    plain[is_nan] = np.nan
    return plain


def shortlist(items: Sequence[Any], at_most: int = 5, show: Callable[[Any], str] = str) -> str:
    rest = f" and {len(items) - at_most:,} more" if len(items) > at_most else ""
    return ", ".join(map(show, items[:at_most])) + rest


def check_integer(name: str, value: Any, minimum: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}, not {value!r}.")


def check_number(
    name: str, value: Any, minimum: float, *, inclusive: bool, maximum: float = inf
) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool) and isfinite(value)
    if not is_number or (value < minimum if inclusive else value <= minimum):
        bound = f"of at least {minimum:g}" if inclusive else f"above {minimum:g}"
        raise ValueError(f"{name} must be a finite number {bound}, not {value!r}.")
    if value > maximum:
        raise ValueError(f"{name} must be at most {maximum:g}, not {value!r}.")


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if not np.isscalar(value) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def per_variable(name: str, value: Any, n_variables: int) -> Floats:
    """A setting that is one number or one per variable, as one per variable."""
    expected = f"{name} must be a finite number, or one for each of the {n_variables} variables"
    try:
        values = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{expected}, not {value!r}.") from None
    if values.shape not in ((), (n_variables,)):
        raise ValueError(f"{expected}; it has shape {values.shape}.")
    if not np.isfinite(values).all():
        raise ValueError(f"{expected}; it holds NaN or an infinity.")
    return np.full(n_variables, values)


def random_generator(random_state: Any) -> np.random.Generator:
    """A generator for a seed, generator or RandomState. None leaves the global state alone."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31, size=4)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(
            "random_state must be None, a non-negative integer or a NumPy generator, "
            f"not {random_state!r}."
        ) from None
