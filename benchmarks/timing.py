"""Stopwatches and test data for the speed benchmark."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from vbvarsel.arrays import Floats, Integers

Task = Callable[[], object]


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


def blobs(n: int, p: int, n_clusters: int, n_relevant: int) -> tuple[Floats, Integers]:
    """Equally likely clusters whose means are standard normal on the relevant variables."""
    rng = np.random.default_rng(0)
    labels = rng.integers(n_clusters, size=n, dtype=np.intp)
    X = rng.standard_normal((n, p))
    X[:, :n_relevant] += rng.standard_normal((n_clusters, n_relevant))[labels]
    return X, labels
