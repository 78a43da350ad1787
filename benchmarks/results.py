"""A measurement with its target, and the sections that group them."""

from dataclasses import dataclass
from math import inf

from vbbench.tables.quartiles import show


@dataclass(frozen=True)
class Section:
    title: str
    method: str
    cores: int = 1


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"at least {self.at_least:g}"
        return "" if self.at_most is None else f"at most {self.at_most:g}"

    @property
    def margin(self) -> float:
        """How many times better than the target: under 1 is a miss."""
        if self.at_least is not None:
            return self.value / self.at_least
        return inf if self.at_most is None else self.at_most / self.value

    @property
    def figure(self) -> str:
        return show(self.value, "ratio")

    def show(self) -> str:
        detail = f" ({self.detail})" if self.detail else ""
        return f"{self.figure}{detail}{', missed' * (self.margin < 1)}"


def versus(ours: float, theirs: float) -> str:
    return f"{duration(ours)} against {duration(theirs)}"


def duration(seconds: float) -> str:
    return f"{show(seconds, 'seconds')} s" if seconds >= 1 else f"{show(seconds * 1e3, 'ms')} ms"
