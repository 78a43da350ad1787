"""The paper's temperature schedules."""

from dataclasses import dataclass

SCHEDULES = ("fixed", "geometric", "harmonic")


@dataclass(frozen=True)
class Schedule:
    kind: str
    t0: float
    annealed_iterations: int  # i_a

    @property
    def final(self) -> float:
        return self.t0 if self.kind == "fixed" else 1.0

    def temperature(self, i: int) -> float:
        """T at iteration i, counted from 0. Where the formulae fall below 1, T is 1."""
        i_a = self.annealed_iterations
        if self.kind == "geometric" and i < i_a - 1:
            return float(self.t0 ** (1 - i / (i_a - 1)))
        if self.kind == "harmonic" and i < i_a:
            return self.t0 / (1 + (self.t0 - 1) / i_a * i)
        return self.final
