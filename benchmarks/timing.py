"""Stopwatches and test data for the speed benchmark, and the rows of its page."""

import subprocess
import time
import tracemalloc
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np
import psutil

from vbvarsel._helpers.arrays import Floats, Integers

Task = Callable[[], object]
POLL_SECONDS = 0.25


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int


class Result(NamedTuple):
    measure: str
    value: str


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{seconds * 1e3:.2g} ms"


def cost(used: Usage) -> str:
    return f"{duration(used.seconds)}, {used.peak_bytes / 1e9:.1f} GB"


def ratio(first: float, second: float) -> str:
    """Of two times, with both."""
    value = first / second
    shown = f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
    return f"{shown} ({duration(first)} against {duration(second)})"


def growth(small: Usage, large: Usage) -> str:
    time, memory = large.seconds / small.seconds, large.peak_bytes / small.peak_bytes
    return f"{time:.1f} times the time, {memory:.1f} times the memory"


def seconds(task: Task) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def side_by_side(*tasks: Task, rounds: int) -> list[float]:
    """The best time of each task. They take turns, so that a busy moment harms all alike."""
    times = [[seconds(task) for task in tasks] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def peak_bytes(task: Task) -> int:
    """The most memory that the task holds at once. NumPy reports its arrays to tracemalloc."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def usage_of(command: Sequence[str | Path], folder: Path) -> Usage:
    """Run a command in a folder, and watch its memory together with that of its workers."""
    with TemporaryFile("w+") as log:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        while process.poll() is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                family = [root := psutil.Process(process.pid), *root.children(recursive=True)]
                held = (member.memory_full_info() for member in family)
                peak = max(peak, sum(getattr(own, "pss", own.rss) for own in held))
                process.wait(POLL_SECONDS)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{log.read()}")
    return Usage(time.perf_counter() - start, peak)


def like_expression(n: int, p: int) -> Floats:
    """Five subtypes with 20 markers each, and 30 factors that correlate all variables."""
    rng = np.random.default_rng(1)
    factors = rng.standard_normal((n, 30), np.float32) / np.sqrt(np.arange(1, 31, dtype=np.float32))
    X = factors @ (0.3 * rng.standard_normal((30, p), np.float32))
    X += rng.standard_normal((n, p), np.float32)
    X[:, :100] += 3 * (rng.integers(5, size=(n, 1)) == np.arange(100) // 20)
    return np.asarray(X + rng.normal(8, 2, p).astype(np.float32))


def blobs(n: int, p: int, n_clusters: int, n_relevant: int) -> tuple[Floats, Integers]:
    """Equally likely clusters whose means are standard normal on the relevant variables."""
    rng = np.random.default_rng(0)
    labels = rng.integers(n_clusters, size=n, dtype=np.intp)
    X = rng.standard_normal((n, p))
    X[:, :n_relevant] += rng.standard_normal((n_clusters, n_relevant))[labels]
    return X, labels
