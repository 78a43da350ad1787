"""How long AutoVBVarSel takes, up to a matrix of 100,000 x 2,000."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.metrics import adjusted_rand_score

from benchmarks.results import Result
from benchmarks.timing import blobs, seconds
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Store
from vbvarsel import AutoVBVarSel
from vbvarsel.arrays import Floats


def timed(name: str, X: Floats, at_most: float) -> tuple[Result, AutoVBVarSel]:
    model = AutoVBVarSel(random_state=0)
    time = seconds(partial(model.fit, X))
    detail = f"{model.n_clusters_} clusters"
    return Result(f"AutoVBVarSel, seconds, {name}", time, detail, at_most=at_most), model


def like_expression(n: int, p: int) -> Floats:
    """Five clusters on a third of the variables, and ten factors that correlate them all."""
    rng = np.random.default_rng(1)
    factors = rng.standard_normal((n, 10)) @ rng.normal(scale=0.25, size=(10, p))
    return blobs(n, p, 5, p // 3)[0] + factors


def everyday(tcpa: Path) -> Iterator[Result]:
    yield timed("1,000 x 200", simulate(Scenario(n=1000, n_relevant=20), seed=0).X, 1)[0]
    yield timed("348 x 17,373, simulated with correlation", like_expression(348, 17_373), 30)[0]
    store = Store(tcpa) if tcpa.is_file() else None
    if store and store.datasets["tcpa"]["n"] and not store.datasets["tcpa"]["reduced"]:
        yield timed("TCPA, 5,157 x 217", store.matrix("tcpa", 0), 60)[0]
    else:
        print(f"TCPA is left out: {tcpa} does not hold all of it. `snakemake tcpa` makes it.")


def large() -> Iterator[Result]:
    X, labels = blobs(100_000, 2_000, 10, 100)
    with TemporaryDirectory() as folder:
        np.save(Path(folder, "X.npy"), X)
        mapped = np.load(Path(folder, "X.npy"), mmap_mode="r")
        for where, data in (("in memory", X), ("memory-mapped", mapped)):
            result, model = timed(
                f"100,000 x 2,000 (10 clusters, 100 relevant), {where}", data, 300
            )
            yield result
            yield Result(
                f"Its ARI, {where}", adjusted_rand_score(labels, model.labels_), at_least=0.95
            )
