"""Refuse what cannot fit, before trying."""

from contextlib import suppress
from pathlib import Path

import psutil

from vbvarsel.io.request import Request

# The largest methylation array has 0.94 million probes.
MAX_ROWS = MAX_COLUMNS = 2_000_000
MAX_UNPACKED_BYTES = 4 * 2**30
# Tables of numbers shrink far less than this, even when nearly all of them are zero.
MAX_EXPANSION = 300
FREE_EXPANSION_BYTES = 128 * 2**20
BYTES_PER_CELL = 32  # a float64 and the three working copies that reading and fitting make
TEXT_COPIES = 3  # the bytes, the decoded text and its lines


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
        try:
            available = min(
                available, int(Path("/sys/fs/cgroup", folder, "memory.max").read_text())
            )
        except (OSError, ValueError):  # no such group, or "max"
            continue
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
    check_rows(request, rows)
    check_columns(request, columns)


def check_rows(request: Request, rows: int) -> None:
    if rows > MAX_ROWS:
        raise request.error(f"the table has more rows than the limit of {MAX_ROWS:,}.")


def check_columns(request: Request, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise request.error(f"the table has more columns than the limit of {MAX_COLUMNS:,}.")


class TextGauge:
    """Holds text to the limits chunk by chunk, before it is all in memory."""

    def __init__(self, request: Request) -> None:
        self._request, self._lines, self._cells = request, 0, 0

    def add(self, chunk: bytes) -> None:
        if line_ends := chunk.count(b"\n") or chunk.count(b"\r"):
            self._lines, self._cells = self._lines + line_ends, 0
        else:
            self._cells += max(map(chunk.count, (b"\t", b",", b";")))
        check_rows(self._request, self._lines)
        check_columns(self._request, self._cells)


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
