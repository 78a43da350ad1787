"""A statistic of the replicates, and how far it could move with other replicates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from vbbench.tables.quartiles import PUBLISHED_REPLICATES
from vbvarsel.arrays import Floats

RESAMPLES = 2000
STATISTICS: dict[str, Callable[[Floats], Floats]] = {
    "median": lambda values: np.median(values, axis=-1),
    "mean": lambda values: np.mean(values, axis=-1),
    "iqr": lambda values: np.subtract(*np.percentile(values, [75, 25], axis=-1)),
}
# One value per replicate, and perhaps those of a baseline on the same data.
Part = tuple[Floats, Floats | None]


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: tuple[float, float]  # 95%, from the bootstrap
    of_ten: tuple[float, float]  # where 95% of samples of the paper's size would fall
    n: int

    @classmethod
    def of(cls, parts: Sequence[Part], statistic: str = "median") -> Self | None:
        """The statistic less that of the baseline, averaged over parts. None if one is empty."""
        tables = [paired(*part) for part in parts]
        if not (n := min(table.shape[1] for table in tables)):
            return None
        rng = np.random.default_rng(0)

        def difference(table: Floats) -> Floats:
            ours, *baseline = STATISTICS[statistic](table)
            return np.asarray(ours - sum(baseline))

        def middle(size: int | None) -> tuple[float, float]:
            draws = [
                difference(t[:, rng.integers(t.shape[1], size=(RESAMPLES, size or t.shape[1]))])
                for t in tables
            ]
            low, high = np.percentile(np.mean(draws, axis=0), [2.5, 97.5]).tolist()
            return low, high

        value = float(np.mean([difference(table) for table in tables]))
        return cls(value, middle(None), middle(PUBLISHED_REPLICATES), n)


def paired(values: Floats, baseline: Floats | None) -> Floats:
    """A row for each, with a column for each replicate that both finished."""
    rows = [values] if baseline is None else [values, baseline]
    table = np.array([row[: min(map(len, rows))] for row in rows], dtype=float)
    return table[:, ~np.isnan(table).any(axis=0)]
