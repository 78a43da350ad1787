"""The options for reading one file, the notes made while reading it, and limits on its size."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import psutil

from vbvarsel.io.errors import InputError, listed, quoted

DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
RIVAL_SHARE = 0.25  # a second part this large, relative to the first, makes the choice unclear

# The largest methylation array has 0.94 million probes.
MAX_ROWS = MAX_COLUMNS = 2_000_000
MAX_UNPACKED_BYTES = 4 * 2**30
# Tables of numbers shrink far less than this, even when nearly all of them are zero.
MAX_EXPANSION = 300
FREE_EXPANSION_BYTES = 128 * 2**20
BYTES_PER_CELL = 32  # a float64 and the three working copies that reading and fitting make
TEXT_COPIES = 3  # the bytes, the decoded text and its lines


@dataclass
class Request:
    """A step that applies `part`, `quantity` or `columns` clears it, so unused ones are noticed."""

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
        self.note_part(f"the {kind} {quoted(chosen)}, which is by far the largest", others)
        return chosen

    def note_part(self, chosen: str, others: Sequence[str]) -> None:
        if others:
            self.notes.append(f"Read {chosen}, and not {listed(others)} (--part chooses another).")


def available_memory() -> int:
    """Free memory, within the limit of a container or cluster job if there is one."""
    available = psutil.virtual_memory().available
    with suppress(AttributeError):  # `ulimit -v`, which not every system has
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            available = min(available, cap - process.memory_info().vms)
    try:
        group = Path("/proc/self/cgroup").read_text().strip().rpartition("::/")[2]
    except OSError:
        return available
    for folder in (Path(group), *Path(group).parents):
        with suppress(OSError, ValueError):  # no such group, or "max"
            limit = Path("/sys/fs/cgroup", folder, "memory.max").read_text()
            available = min(available, int(limit))
    return available


def check_memory(request: Request, needed: int, what: str) -> None:
    if needed > (available := available_memory()):
        raise request.error(
            f"{what} needs about {_size(needed)} of memory, and {_size(available)} is free. "
            "Save a part of the matrix, or use a larger machine."
        )


def check_shape(request: Request, rows: int, columns: int, *, is_single: bool = False) -> None:
    needed = rows * columns * BYTES_PER_CELL // (2 if is_single else 1)
    check_memory(request, needed, f"a {rows:,} x {columns:,} matrix")
    check_limits(request, rows, columns)


def check_limits(request: Request, rows: int = 0, columns: int = 0) -> None:
    for side, n, limit in (("rows", rows, MAX_ROWS), ("columns", columns, MAX_COLUMNS)):
        if n > limit:
            raise request.error(f"the table has more {side} than the limit of {limit:,}.")


def check_unpacked(request: Request, unpacked: int, packed: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        limit = _size(MAX_UNPACKED_BYTES)
    elif unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        limit = f"{MAX_EXPANSION} times its own size"
    else:
        return check_memory(request, unpacked * TEXT_COPIES, "unpacking it")
    raise request.error(
        f"the archive unpacks to more than the limit of {limit}. If you trust it, unpack it first."
    )


def _size(n_bytes: int) -> str:
    return f"{n_bytes / 2**30:,.1f} GiB" if n_bytes >= 2**30 else f"{n_bytes / 2**20:.0f} MiB"
