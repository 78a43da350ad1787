"""What is declared about an option."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from types import UnionType
from typing import Any, get_args, get_origin

FilePath = str | os.PathLike[str]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def each_path(given: FilePath | Sequence[FilePath] | None) -> list[FilePath]:
    return [given] if isinstance(given, str | os.PathLike) else list(given or ())


@dataclass(frozen=True)
class Group:
    heading: str  # in the help

    def option(self, default: Any, metavar: str | None, help: str, **limits: Any) -> Any:
        """A field of `StudyOptions`. `limits` are `Option`'s last four attributes.

        The field's annotation says what it takes: `int`, `float`, `bool`, `str`, `FilePath`, or
        `Sequence[str]` for an option that may be repeated or that takes `count` words. One that
        takes `FilePath | Sequence[FilePath]` holds one path as it is, and several as a tuple.
        """
        return field(
            default=default, metadata={"group": self, "metavar": metavar, "help": help, **limits}
        )


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    annotation: Any
    group: Group
    metavar: str | None
    help: str
    choices: tuple[str, ...] = ()
    minimum: int | None = None
    above: float | None = None
    count: int | None = None

    @property
    def _types(self) -> list[Any]:
        is_union = isinstance(self.annotation, UnionType)
        members = get_args(self.annotation) if is_union else (self.annotation,)
        return [get_origin(member) or member for member in members]

    @property
    def kind(self) -> type:
        """The type of one value."""
        return next((kind for kind in (bool, int, float) if kind in self._types), str)

    @property
    def is_list(self) -> bool:
        return Sequence in self._types

    @property
    def is_file(self) -> bool:
        return os.PathLike in self._types


def declared(options: type) -> dict[str, Option]:
    return {f.name: Option(f.name, f.default, f.type, **f.metadata) for f in fields(options)}
