"""A view of the objects in an R file. Only what is looked at is converted, and no code is run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats, with_plain_nans
from vbvarsel.io.sheet import as_text

R_EPOCH = np.datetime64("1970-01-01")
_kept: ContextVar[dict[bytes, "RValue"] | None] = ContextVar("kept", default=None)


@contextmanager
def parsing_once() -> Iterator[None]:
    """Keep the last file parsed, which can take minutes, while its objects are read in turn."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


@dataclass(frozen=True)
class RValue:
    """One node of what `rdata.parser` gives, or R's NULL."""

    node: Any = None

    @classmethod
    def parse(cls, content: bytes) -> "RValue":
        if (kept := _kept.get()) is None:
            return cls._parse(content)
        if content not in kept:
            kept.clear()
            kept[content] = cls._parse(content)
        return kept[content]

    @classmethod
    def _parse(cls, content: bytes) -> "RValue":
        from rdata.parser import DEFAULT_ALTREP_MAP as THEIRS  # slow to import
        from rdata.parser import parse_data

        ours = {b"compact_intseq": _sequence, b"deferred_string": _as_character}
        expanders = {**THEIRS, b"wrap_list": THEIRS[b"wrap_real"]}
        expanders |= {name: partial(expand, THEIRS[name]) for name, expand in ours.items()}
        return cls.of(parse_data(content, altrep_constructor_dict=expanders).object)

    @classmethod
    def of(cls, node: Any) -> "RValue":
        return cls(
            node if node is None or node.referenced_object is None else node.referenced_object
        )

    @property
    def type(self) -> str:
        return "NILVALUE" if self.node is None else str(self.node.info.type.name)

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        """These include the slots of an S4 object."""
        return dict(RValue.of(self.node and self.node.attributes)._pairs())

    def __getitem__(self, attribute: str) -> "RValue":
        return self.attributes.get(attribute, RValue())

    @property
    def classes(self) -> list[str]:
        return self["class"].strings()

    @cached_property
    def items(self) -> list[tuple[str, "RValue"]]:
        """The members of a list or environment, also of one inside an S4 object."""
        if self.type == "VEC":
            names = self["names"].strings() or [""] * len(self.node.value)
            members = zip(names, self.node.value, strict=True)
            return [(name or str(i), RValue.of(m)) for i, (name, m) in enumerate(members, start=1)]
        if self.type == "ENV":
            buckets = [b for _, b in RValue.of(self.node.value.hash_table).items]
            return [p for b in (RValue.of(self.node.value.frame), *buckets) for p in b._pairs()]
        if self.type == "S4":
            return self["listData"].items or self[".xData"].items
        return list(self._pairs())

    def member(self, name: str) -> "RValue":
        return dict(self.items).get(name, RValue())

    @property
    def is_vector(self) -> bool:
        return self.type in ("LGL", "INT", "REAL", "STR") and "dim" not in self.attributes

    def __len__(self) -> int:
        return len(self.node.value) if self.type in ("LGL", "INT", "REAL", "STR", "VEC") else 0

    def numbers(self) -> Floats:
        if "integer64" in self.classes:  # data.table's large counts, in the bits of a double
            whole = np.asarray(self.node.value, np.float64).view(np.int64)
            return np.where(whole == np.iinfo(np.int64).min, np.nan, whole)
        return with_plain_nans(np.ma.filled(np.ma.asarray(self.node.value).astype(float), np.nan))

    def strings(self) -> list[str]:
        if self.type == "STR":
            return as_text(_decoded(RValue.of(char).node.value) for char in self.node.value)
        return as_text(self.column()) if self.is_vector else []

    def column(self) -> Any:
        """A vector as the column of a data frame."""
        if self.type == "STR":
            return np.array(self.strings(), dtype=object)
        numbers = self.numbers()
        if "factor" in self.classes:
            levels = np.array([None, *self["levels"].strings()], dtype=object)
            return pd.Categorical(levels[np.nan_to_num(numbers).astype(int)])
        if self.type == "LGL":
            return np.array(["FALSE", "TRUE", ""], dtype=object)[
                np.nan_to_num(numbers, nan=2).astype(int)
            ]
        if "Date" in self.classes:
            return np.array(["" if np.isnan(n) else str(R_EPOCH + int(n)) for n in numbers], object)
        return numbers

    def _pairs(self) -> Iterator[tuple[str, "RValue"]]:
        link = self
        while link.type == "LIST":
            value, rest = link.node.value
            symbol = RValue.of(link.node.tag)
            yield (
                _decoded(symbol.node.value.value) if symbol.type == "SYM" else "",
                RValue.of(value),
            )
            link = RValue.of(rest)


def _sequence(theirs: Callable[[Any], Any], state: Any) -> tuple[Any, Any]:
    """rdata 1.1.0 leaves the last two numbers off a descending sequence such as 20:1."""
    n, start, step = map(int, state.value)
    return theirs(state)[0], start + step * np.arange(n)


def _as_character(theirs: Callable[[Any], Any], state: Any) -> tuple[Any, Any]:
    """rdata 1.1.0 writes the id 100000 as 1e+05, NA as nan, and 0.3 with 17 digits."""
    info, strings = theirs(state)
    numbers = RValue.of(state.value[0])
    for string, number in zip(strings, numbers.numbers(), strict=True):
        if np.isnan(number):
            string.value = None
        elif numbers.type == "INT" or len(string.value) > 16:
            string.value = b"%.15g" % number
    return info, strings


def _decoded(text: bytes | None) -> str:
    try:
        return (text or b"").decode()
    except UnicodeDecodeError:
        return (text or b"").decode("cp1252", "replace")
