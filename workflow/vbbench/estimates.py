"""Summaries of replicates: quartiles, means with t intervals, and bootstrap estimates."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats

PUBLISHED_REPLICATES = 10
RESAMPLES = 2000
STATISTICS: dict[str, Callable[[Floats], Floats]] = {
    "median": lambda values: np.median(values, axis=-1),
    "mean": lambda values: np.mean(values, axis=-1),
    "share_higher": lambda values: np.mean(values, axis=-1),
    "iqr": lambda values: np.subtract(*np.percentile(values, [75, 25], axis=-1)),
}
# One value per replicate, and perhaps those of a baseline on the same data.
Part = tuple[Floats, Floats | None]


@dataclass(frozen=True)
class Spread:
    """A median with its quartiles, as in every cell of the paper's tables."""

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


def fixed(value: float, digits: int = 2) -> str:
    """Never "-0.00"."""
    return f"{round(value, digits) + 0.0:.{digits}f}"


class Mean(NamedTuple):
    """A mean with its 95% t interval. A single value has no interval."""

    mean: float
    interval: tuple[float, float] | None
    n: int

    @classmethod
    def of(cls, values: ArrayLike) -> "Mean | None":
        """The mean of the values that are not NaN, or None if there are none."""
        from scipy.special import stdtrit  # most tables need no SciPy

        known = np.asarray(values, dtype=float)[~np.isnan(values)]
        if (n := len(known)) < 2:
            return cls(float(known[0]), None, n) if n else None
        mean, margin = known.mean(), stdtrit(n - 1, 0.975) * known.std(ddof=1) / np.sqrt(n)
        return cls(float(mean), (float(mean - margin), float(mean + margin)), n)

    @property
    def ends(self) -> tuple[float, float]:
        return self.interval or (self.mean, self.mean)

    @property
    def sign(self) -> int:
        """1 if the interval lies above 0, -1 if below, and otherwise 0."""
        low, high = self.interval or (0, 0)
        return (low > 0) - (high < 0)

    def show(self, digits: int = 3) -> str:
        mean, low, high = (fixed(v, digits) for v in (self.mean, *self.ends))
        return mean + f" [{low}, {high}]" * bool(self.interval)

    def columns(self) -> tuple[float | None, ...]:
        return (self.mean, *(self.interval or (None, None)), self.n)


@dataclass(frozen=True)
class Estimate:
    """A statistic of the replicates, with its uncertainty."""

    value: float
    interval: tuple[float, float]  # 95%, from the bootstrap
    of_ten: tuple[float, float]  # where 95% of samples of the paper's size would fall
    n: int

    @classmethod
    def of(cls, parts: Sequence[Part], statistic: str = "median") -> Self | None:
        """The statistic minus the baseline's, averaged over parts. None if a part is empty."""
        terms = [term for part in parts for term in terms_of(*part)]
        if not (n := min(table.shape[1] for _, table in terms)):
            return None
        rng = np.random.default_rng(0)

        def combined(sample: Callable[[Floats], Floats]) -> Floats:
            total = sum(signs @ STATISTICS[statistic](sample(table)) for signs, table in terms)
            return np.asarray(total / len(parts))

        def middle(size: int | None) -> tuple[float, float]:
            draws = combined(
                lambda t: t[:, rng.integers(t.shape[1], size=(RESAMPLES, size or t.shape[1]))]
            )
            low, high = np.percentile(draws, [2.5, 97.5]).tolist()
            return low, high

        return cls(float(combined(lambda t: t)), middle(None), middle(PUBLISHED_REPLICATES), n)


def terms_of(values: Floats, baseline: Floats | None) -> list[tuple[Floats, Floats]]:
    """The tables to resample independently, each with the signs of its rows.

    A baseline with fewer replicates is not paired, since that would waste the rest.
    """
    if baseline is None:
        return [(np.ones(1), paired(values))]
    if len(values) == len(baseline):
        return [(np.array([1.0, -1]), paired(values, baseline))]
    return [(np.ones(1), paired(values)), (-np.ones(1), paired(baseline))]


def paired(*rows: Floats) -> Floats:
    """The rows stacked, keeping only the replicates that finished in all of them."""
    table = np.array([row[: min(map(len, rows))] for row in rows], dtype=float)
    return table[:, ~np.isnan(table).any(axis=0)]
