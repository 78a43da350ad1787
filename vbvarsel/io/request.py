"""One reading of one file: what the caller asked for, and what was decided along the way."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from vbvarsel.io.errors import InputError, listed, quoted

DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
RIVAL_SHARE = 0.25  # a second part this large, relative to the first, makes the choice unclear


@dataclass
class Request:
    source: str
    samples_in: str | None = None
    set_aside: tuple[str, ...] = ()
    part: str | None = None
    quantity: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    missing: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    as_written: bool = False
    sequenced: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.samples_in not in (None, "rows", "columns"):
            raise InputError(f"samples_in must be 'rows' or 'columns', not {self.samples_in!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.delimiter is not None:
            marks = {name: mark for mark, name in DELIMITERS.items()} | {"\\t": "\t", "pipe": "|"}
            self.delimiter = marks.get(self.delimiter.lower(), self.delimiter)
            if not re.fullmatch(r'[^"\r\n\0]', self.delimiter):
                raise InputError(
                    f"delimiter must be one character or one of {listed(DELIMITERS.values())}, "
                    f"not {self.delimiter!r}."
                )

    @cached_property
    def _aside(self) -> frozenset[str]:
        return frozenset(name.casefold() for name in self.set_aside)

    def sets_aside(self, name: str) -> bool:
        return name.casefold() in self._aside

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.source}: {problem}")

    def choose_part(self, sizes: Mapping[str, int], kind: str) -> str:
        """The sheet or member asked for, else the one that is clearly the largest."""
        if self.part is not None and self.part in sizes:
            chosen, self.part = self.part, None
            return chosen
        if len(sizes) == 1:
            return next(iter(sizes))
        if self.part is not None:
            raise self.error(f"there is no {kind} {quoted(self.part)}, only {listed(sizes, 12)}.")
        chosen, *others = sorted(sizes, key=lambda name: -sizes[name])
        if sizes[others[0]] > RIVAL_SHARE * sizes[chosen]:
            raise self.error(
                f"more than one {kind} could be the table: {listed(sizes, 12)}. "
                "Choose one with --part."
            )
        self.notes.append(
            f"Read the {kind} {quoted(chosen)}, by far the largest, and not {listed(others)} "
            "(--part chooses another)."
        )
        return chosen
