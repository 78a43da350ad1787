"""A measurement with its target, and the table of them."""

from dataclasses import dataclass

from vbbench.tables.quartiles import show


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

    def show(self, *, judged: bool) -> str:
        missed = (self.at_least is not None and self.value < self.at_least) or (
            self.at_most is not None and self.value > self.at_most
        )
        detail = f" ({self.detail})" if self.detail else ""
        return f"{show(self.value, 'ratio')}{detail}{', missed' * (judged and missed)}"


def duration(seconds: float) -> str:
    return f"{show(seconds, 'seconds')} s" if seconds >= 1 else f"{show(seconds * 1e3, 'ms')} ms"
