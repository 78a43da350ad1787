"""A target, and the figure that was measured for it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from operator import ge, gt, le, lt
from statistics import fmean
from typing import Literal

from vbbench.benchmark.summary import shown

COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "at least": ge,
    "at most": le,
    "over": gt,
    "under": lt,
    "within 5 points of": lambda value, goal: abs(value - goal) <= 0.05,
}
Goal = tuple[str, float] | None  # a comparison and a figure


@dataclass(frozen=True)
class Target:
    measure: str
    value: float | None  # None if it was not run
    basis: str  # what the value rests on, such as "27 cohorts"
    goal: Goal = None
    unit: Literal["ari", "share", "amount"] = "ari"

    def text(self, value: float, digits: int) -> str:
        if self.unit == "amount":
            return f"{value:.{digits}g}"
        return f"{value:.{digits - 2}%}" if self.unit == "share" else shown(value, digits)

    def row(self) -> dict[str, str]:
        row = {"Measure": self.measure, "Verdict": "for information"}
        if self.goal:
            row["Target"] = f"{self.goal[0]} {self.text(self.goal[1], 2)}"
        if self.value is None:
            return row | {"Verdict": "not run"}
        if self.goal:
            is_met = COMPARISONS[self.goal[0]](round(self.value, 12), self.goal[1])
            row["Verdict"] = "met" if is_met else "missed"
        return row | {"Measured": self.text(self.value, 3), "On": self.basis}


def over(
    values: Collection[float], noun: str, average: Callable[[Collection[float]], float] = fmean
) -> tuple[float | None, str]:
    """A target's value and basis."""
    return average(values) if values else None, f"{len(values):,} {noun}"
