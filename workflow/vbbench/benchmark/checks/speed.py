"""CPU seconds of a default fit, test included, on one thread."""

import time
from collections.abc import Iterator
from statistics import median
from typing import Any

from threadpoolctl import threadpool_limits

from vbbench.benchmark.checking import Check
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel._helpers.arrays import Floats

ENOUGH_SECONDS = 3  # a slower fit is not repeated


def measure(check: Check) -> Iterator[Json]:
    def seconds(X: Floats, **known: Any) -> float:
        times: list[float] = []
        with threadpool_limits(1):
            while len(times) < check.repeats and sum(times) < ENOUGH_SECONDS:
                start = time.process_time()
                fitted(X, check.seed(len(times)), **known)
                times.append(time.process_time() - start)
        return median(times)

    def alone(store: Store, dataset: str) -> Iterator[Json]:
        yield {"seconds": seconds(store.matrix(dataset, 0))}

    def against_one_matrix(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        yield {"as_layers": seconds(X, **store.known(dataset)), "as_one": seconds(X)}

    X = simulate(Scenario(n=1000, n_relevant=20), check.seed()).X
    fitted(X[:50], check.seed())  # so that no import is timed
    yield {"dataset": "simulated", "reason": None, "seconds": seconds(X)}
    yield from check.each("tcpa", alone)
    yield from check.each("development", alone, "gordon-2002-full")
    yield from check.each("layers", against_one_matrix)
