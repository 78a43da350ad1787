"""A method in any language, run as a command. docs/compare.md has the protocol."""

import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any

import numpy as np

from vbbench.locations import WORKFLOW
from vbbench.methods.contract import Clustering, numbered
from vbvarsel._helpers.arrays import Floats

FLAGS = {"1": True, "true": True, "0": False, "false": False}
NO_MEMORY = re.compile("MemoryError|cannot allocate|bad_alloc")  # from Python, R and C++


def fit(X: Floats, seed: int, *, command: Sequence[Any], **settings: Any) -> Clustering:
    n, p = X.shape
    with TemporaryDirectory(prefix="vbbench-") as folder:
        files = {name: Path(folder, f"{name}.csv") for name in ("data", "labels", "selected")}
        np.savetxt(files["data"], X, fmt="%.17g", delimiter=",")
        values = {**settings, **files, "seed": seed, "workflow": WORKFLOW, "python": sys.executable}
        run([fill(str(word), values) for word in command])
        labels = read_lines(files["labels"], n, "sample")
        flags = read_lines(files["selected"], p, "variable") if files["selected"].exists() else None
    if strays := [flag for flag in flags or [] if flag.lower() not in FLAGS]:
        raise ValueError(f"the selected file must hold 0 or 1 on each line, not {strays[0]!r}")
    selected = np.array([FLAGS[flag.lower()] for flag in flags or ["1"] * p])
    return Clustering(numbered(labels, "the command wrote"), selected)


def fill(word: str, values: dict[str, Any]) -> str:
    """Replace each known {name}, once: a value is never read as a placeholder or by a shell."""
    return re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)


@contextmanager
def temporary_process_group() -> Iterator[int]:
    """A process group that is killed when the block ends or this process dies, however it dies."""
    # The guard's input closes in both cases, and it then kills its own group.
    words = ["sh", "-c", "read line; kill -s KILL 0"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, process_group=0) as guard:
        yield guard.pid


def run(arguments: list[str]) -> None:
    with TemporaryFile() as output, TemporaryFile() as errors:
        try:
            with temporary_process_group() as group:
                code = subprocess.call(
                    arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=errors,
                    process_group=group,
                )
        finally:  # to the job's log, also after a time limit
            print(text_of(output), text_of(errors), sep="", end="", flush=True)
        if code:
            message = f"{arguments[0]} exited with {code}: {text_of(errors)[-300:]}"
            # A scheduler or the kernel ends a process that takes too much memory with SIGKILL.
            starved = code in (-signal.SIGKILL, 128 + signal.SIGKILL) or NO_MEMORY.search(message)
            raise (MemoryError if starved else RuntimeError)(message)


def text_of(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace")


def read_lines(path: Path, count: int, unit: str) -> list[str]:
    if not path.exists():
        raise ValueError(f"the command wrote no {path.stem} file")
    lines = [line.strip() for line in path.read_text("utf-8-sig").splitlines() if line.strip()]
    if len(lines) != count:
        raise ValueError(
            f"the {path.stem} file has {len(lines)} lines, not one per {unit} ({count})"
        )
    return lines
