"""How long AutoVBVarSel takes, up to a matrix of 100,000 x 2,000."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.metrics import adjusted_rand_score

from benchmarks.results import Result
from benchmarks.timing import blobs, like_expression, seconds
from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import AutoVBVarSel
from vbvarsel._helpers.arrays import Floats


def timed(name: str, X: Floats, at_most: float) -> tuple[Result, AutoVBVarSel]:
    model = AutoVBVarSel(random_state=0)
    time = seconds(partial(model.fit, X))
    detail = f"{model.n_clusters_} clusters"
    return Result(f"Seconds, {name}", time, detail, at_most=at_most), model


def everyday(real: dict[str, Floats]) -> Iterator[Result]:
    yield timed("1,000 x 200", simulate(Scenario(n=1000, n_relevant=20), seed=0).X, 1)[0]
    yield timed("348 x 17,373, simulated with correlation", like_expression(348, 17_373), 30)[0]
    for name, X in real.items():
        yield timed(name, X, 20)[0]


def large() -> Iterator[Result]:
    X, labels = blobs(100_000, 2_000, 10, 100)
    with TemporaryDirectory() as folder:
        np.save(Path(folder, "X.npy"), X)
        mapped = np.load(Path(folder, "X.npy"), mmap_mode="r")
        result, model = timed("100,000 x 2,000 (10 clusters, 100 relevant)", mapped, 300)
    yield result
    yield Result("Its ARI", adjusted_rand_score(labels, model.labels_), at_least=0.95)
