"""What is declared about an option, and the base of every group of options."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from types import UnionType
from typing import Any, get_args, get_origin

FilePath = str | os.PathLike[str]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def each_path(given: FilePath | Sequence[FilePath] | None) -> list[FilePath]:
    return [given] if isinstance(given, str | os.PathLike) else list(given or ())


def option(default: Any, metavar: str | None, help: str, **limits: Any) -> Any:
    """A field of a group of options. `limits` are `Option`'s last four attributes.

    The field's annotation says what it takes: `int`, `float`, `bool`, `str`, `FilePath`, or
    `Sequence[str]` for an option that may be repeated or that takes `count` words. One that
    takes `FilePath | Sequence[FilePath]` holds a single path as it is, and several as a tuple.
    """
    return field(default=default, metadata={"metavar": metavar, "help": help, **limits})


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    annotation: Any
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


def declared(group: "type[Options]") -> dict[str, Option]:
    return {f.name: Option(f.name, f.default, f.type, **f.metadata) for f in fields(group)}


@dataclass(frozen=True, kw_only=True)
class Options:
    def __post_init__(self) -> None:
        for name, declaration in declared(type(self)).items():
            value = getattr(self, name)
            if value is None:
                value = declaration.default
            elif declaration.is_list and declaration.is_file:
                paths = each_path(value)
                value = tuple(paths) if len(paths) > 1 else next(iter(paths), None)
            elif declaration.is_list:
                value = (value,) if isinstance(value, str) else tuple(value)
            object.__setattr__(self, name, value)

    def given(self, names: Iterable[str]) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return self.given(f.name for f in fields(self) if getattr(self, f.name) != f.default)

    def files(self) -> dict[str, FilePath | tuple[FilePath, ...]]:
        """The options that name a file, or several."""
        return self.given(name for name, o in declared(type(self)).items() if o.is_file)

    def paths(self) -> list[FilePath]:
        """Every file that an option names."""
        return [path for given in self.files().values() for path in each_path(given)]
