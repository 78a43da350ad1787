"""The options of `vbvarsel fit`."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from vbvarsel.checks import check_choice, check_integer
from vbvarsel.io import InputError

TRANSFORMS = ("none", "log2", "log-cpm", "normal-scores")
ALGORITHMS = ("auto", "paper")
READING = ("samples_in", "set_aside", "part", "quantity", "decimal", "encoding")
PAPER_SETTINGS = (
    *("schedule", "t0", "annealed_iterations", "init", "n_init", "max_iter"),
    *("standardize", "null", "alpha0", "beta0", "a0", "b0", "d0"),
)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """Each field is the option of the same name in `vbvarsel fit --help`. None is the default."""

    samples_in: str | None = None
    set_aside: Sequence[str] = ()
    part: str | None = None
    quantity: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    transform: str = "none"
    top_variable: int | None = None
    labels: str | os.PathLike[str] | None = None
    label_column: str | None = None

    algorithm: str = "auto"
    n_clusters: int | None = None
    max_clusters: int | None = None
    stability: int = 20
    seed: int = 0

    schedule: str | None = None
    t0: float | None = None
    annealed_iterations: int | None = None
    init: str | None = None
    n_init: int | None = None
    max_iter: int | None = None
    standardize: bool | None = None
    null: str | None = None
    alpha0: float | None = None
    beta0: float | None = None
    a0: float | None = None
    b0: float | None = None
    d0: float | None = None

    def __post_init__(self) -> None:
        names = (self.set_aside,) if isinstance(self.set_aside, str) else tuple(self.set_aside)
        object.__setattr__(self, "set_aside", names)
        if self.transform is None:
            object.__setattr__(self, "transform", "none")
        try:
            self._check()
        except ValueError as error:
            raise InputError(str(error)) from None

    def _check(self) -> None:
        check_choice("--transform", self.transform, TRANSFORMS)
        check_choice("--algorithm", self.algorithm, ALGORITHMS)
        for name, value in self.given(("top_variable", "n_clusters", "max_clusters")).items():
            check_integer(flag(name), value, 1)
        for name in ("stability", "seed"):
            check_integer(flag(name), getattr(self, name), 0)
        if self.algorithm == "auto" and (settings := self.given(PAPER_SETTINGS)):
            raise ValueError(f"{flag(next(iter(settings)))} needs --algorithm paper.")
        if self.algorithm == "paper" and self.n_clusters is not None:
            raise ValueError("The paper's algorithm takes --max-clusters, not --n-clusters.")
        if self.n_clusters and self.max_clusters and self.n_clusters > self.max_clusters:
            raise ValueError("--n-clusters is larger than --max-clusters.")

    def given(self, names: Sequence[str]) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return self.given([f.name for f in fields(self) if getattr(self, f.name) != f.default])
