"""A median with its quartiles: the paper's form for every cell."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

PUBLISHED_REPLICATES = 10


@dataclass(frozen=True)
class Spread:
    median: float
    lower: float
    upper: float
    n: int

    @classmethod
    def of(cls, values: ArrayLike) -> Self | None:
        """Quartiles interpolate linearly, as in R and NumPy. None if nothing was measured."""
        numbers = np.asarray(values, dtype=float)
        numbers = numbers[~np.isnan(numbers)]
        if not numbers.size:
            return None
        median, lower, upper = np.percentile(numbers, [50, 25, 75]).tolist()
        return cls(median, lower, upper, len(numbers))

    @classmethod
    def parse(cls, text: str) -> Self:
        median, lower, upper = map(float, re.findall(r"[\d.]+", text))
        return cls(median, lower, upper, PUBLISHED_REPLICATES)

    @property
    def width(self) -> float:
        return abs(self.upper - self.lower)  # one published cell has its quartiles swapped

    def show(self, unit: str) -> str:
        median, lower, upper = (show(x, unit) for x in (self.median, self.lower, self.upper))
        return f"{median} [{lower}, {upper}]"


def show(value: float, unit: str) -> str:
    """A "share" or a "count" to fixed places, and anything else to about three digits."""
    if unit == "p":
        return f"{value:.1g}"
    if unit in ("share", "count"):
        return f"{round(value, 2 if unit == 'share' else 1) + 0.0:g}"
    if unit == "seconds":
        value = round(value, 4)
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.{3 if abs(value) >= 1 else 2}g}"
