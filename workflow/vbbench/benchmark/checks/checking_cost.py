"""What the checks of samples cost: at ten times the samples, and against a whole study."""

import time
import tracemalloc
from collections.abc import Iterator
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import N_VARIABLES
from vbbench.files import Json
from vbvarsel.analysis import check_samples
from vbvarsel.study import Study

SIZES = (500, 5000)
N_FACTORS = 50


def measure(check: Check) -> Iterator[Json]:
    """CPU seconds on one thread, the least of `repeats`, and the peak of memory."""
    rng = np.random.default_rng(check.seed())
    loadings = rng.normal(size=(N_FACTORS, N_VARIABLES)) / np.arange(2, N_FACTORS + 2)[:, None]
    X = rng.normal(rng.normal(size=(max(SIZES), N_FACTORS)) @ loadings)
    data = pd.DataFrame(X).add_prefix("gene").rename(index="sample{}".format)

    def seconds(some: pd.DataFrame) -> float:
        start = time.process_time()
        check_samples(some)
        return time.process_time() - start

    def peak(some: pd.DataFrame) -> int:
        tracemalloc.start()
        check_samples(some)
        held = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return held

    with threadpool_limits(1), TemporaryDirectory() as folder:
        few, many = (min(seconds(data[:n]) for _ in range(check.repeats)) for n in SIZES)
        start = time.process_time()
        Study.fit(data[: SIZES[0]], jobs=1, progress=False).write(folder)
        share = few / (time.process_time() - start)
    ratios = {"time": many / few, "memory": peak(data) / peak(data[: SIZES[0]])}
    yield {"dataset": "simulated", "reason": None, "share": share, **ratios}
