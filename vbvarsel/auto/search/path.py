"""What a search leaves behind: its best fit at each number of clusters, and its choice."""

from dataclasses import dataclass
from typing import Self

from vbvarsel.auto.correlation import redundancy
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Posterior


@dataclass(frozen=True)
class Visit:
    fit: Posterior
    redundancy: float  # of its selected variables

    @classmethod
    def of(cls, data: Data, fit: Posterior) -> Self:
        return cls(fit, redundancy(data.of_variables(fit.selected), fit.q))


@dataclass(frozen=True)
class Path:
    visits: dict[int, Visit]
    scores: dict[int, float]  # what the search compared the fits by
    chosen: int
    temperature: float = 1.0
