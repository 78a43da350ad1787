"""What a search leaves behind: its best fit at each number of clusters, and its choice."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from vbvarsel.arrays import Integers
from vbvarsel.auto.correlation import redundancy
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior


@dataclass(frozen=True)
class Visit:
    """A partition. Its fit and redundancy wait until they are asked for, which refits never do."""

    data: Data
    labels: Integers
    make_fit: Callable[[], Posterior]

    @classmethod
    def of(cls, data: Data, fit: Posterior) -> Self:
        return cls(data, fit.q.labels, lambda: fit)

    @cached_property
    def fit(self) -> Posterior:
        return self.make_fit()

    @cached_property
    def redundancy(self) -> float:
        """Of its selected variables."""
        return redundancy(self.data.of_variables(self.fit.selected), self.fit.q)


@dataclass(frozen=True)
class SearchPath:
    visits: dict[int, Visit]
    scores: dict[int, float]  # what the search compared the fits by
    chosen: int
    temperature: float = 1.0
