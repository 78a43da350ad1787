"""The two estimators alone, and VBVarSel against the authors' release and scikit-learn."""

import os
import subprocess
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import BayesianGaussianMixture

from benchmarks.timing import (
    Result,
    Usage,
    blobs,
    duration,
    growth,
    like_expression,
    peak_bytes,
    ratio,
    seconds,
    side_by_side,
)
from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import AutoVBVarSel, VBVarSel
from vbvarsel._helpers.arrays import Floats

# Samples, variables, components; iterations timed; rounds.
SIZES = [
    (1_000, 200, 5, 50, 30),
    (5_157, 217, 30, 20, 9),
    (348, 17_373, 8, 15, 5),
    (50_000, 2_000, 20, 5, 2),
]
RELEASE = """
import sys, time, numpy
from vbvarsel.global_parameters import Hyperparameters
from vbvarsel.vbvarsel import _run_sim
X = numpy.load(sys.argv[1])
J = X.shape[1]
settings = Hyperparameters(k1=5, max_itr=25, threshold=0)
numpy.random.seed(0)
start = time.perf_counter()
result = _run_sim(X, X.mean(0), 0.1 * numpy.eye(J), numpy.ones(J), settings)
print(len(result[1]), time.perf_counter() - start)
"""


def auto(real: dict[str, Floats]) -> Iterator[Result]:
    model = AutoVBVarSel(random_state=0)
    simulated = {
        "1,000 x 200": simulate(Scenario(n=1000, n_relevant=20), seed=0).X,
        "348 x 17,373": like_expression(348, 17_373),
    }
    for name, X in (real | simulated).items():
        yield Result(name, duration(seconds(partial(model.fit, X))))
    X, labels = blobs(100_000, 2_000, 10, 100)
    with TemporaryDirectory() as folder:
        np.save(Path(folder, "X.npy"), X)
        time = seconds(partial(model.fit, np.load(Path(folder, "X.npy"), mmap_mode="r")))
    ari = adjusted_rand_score(labels, model.labels_)
    yield Result("100,000 x 2,000, with 10 clusters", f"{duration(time)}, with an ARI of {ari:.2f}")


def against_release(python: Path) -> Iterator[Result]:
    X = simulate(Scenario(n=1000, n_relevant=20), seed=0).X
    model = VBVarSel(5, null="release", max_iter=25, tol=0, random_state=0)
    everything = VBVarSel(5, select=False, max_iter=25, tol=0, random_state=0)
    with TemporaryDirectory() as folder:
        np.save(Path(folder, "X.npy"), X)
        limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        # Isolated (-I), or the release's Python would import our package of the same name.
        command = [str(python.absolute()), "-I", "-c", RELEASE, str(Path(folder, "X.npy"))]
        outputs = [
            subprocess.check_output(command, env=os.environ | limits, text=True).split()[-2:]
            for _ in range(2)
        ]
    if {iterations for iterations, _ in outputs} != {"25"}:
        raise RuntimeError(f"The release did not run 25 iterations: {outputs}")
    theirs = min(float(time) for _, time in outputs)
    ours, unskipped = side_by_side(partial(model.fit, X), partial(everything.fit, X), rounds=30)
    name = "Times faster than the authors' package, 1,000 x 200 (20 relevant), K = 5, 25 iterations"
    yield Result(name, ratio(theirs, ours))
    name = "The same with our selection off, so that no variable is ever skipped"
    yield Result(name, ratio(theirs, unskipped))


def ours(X: Floats, K: int, iterations: int) -> None:
    VBVarSel(K, select=False, max_iter=iterations, tol=0, random_state=0).fit(X)


def scikit_learns(X: Floats, K: int, iterations: int, *, default_prior: bool = False) -> None:
    model = BayesianGaussianMixture(
        n_components=K,
        covariance_type="diag",
        # On the way to its default it forms J x J matrices, which would drown the iterations.
        covariance_prior=None if default_prior else np.ones(X.shape[1]),
        init_params="random",
        max_iter=iterations,
        tol=0,
        random_state=0,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # tol=0 never converges
        model.fit(X)


def against_scikit_learn() -> Iterator[Result]:
    for n, p, K, count, rounds in SIZES:
        X = blobs(n, p, K, p // 10)[0]
        runs = [
            partial(run, X, K, 1 + more) for run in (ours, scikit_learns) for more in (0, count)
        ]
        times = side_by_side(*runs, rounds=rounds)
        own, theirs = ((times[i + 1] - times[i]) / count for i in (0, 2))
        name = f"Times faster than scikit-learn for one iteration, {n:,} x {p:,}, K = {K}"
        yield Result(name, ratio(theirs, own))
    X = blobs(348, 17_373, 8, 1_737)[0]
    default = partial(scikit_learns, X, 8, 25, default_prior=True)
    name = "The same for a whole fit of 25 iterations, with its default prior, 348 x 17,373"
    yield Result(name, ratio(*side_by_side(default, partial(ours, X, 8, 25), rounds=2)))


def scaling() -> Iterator[Result]:
    n, p = 5_000, 2_000
    small = partial(ours, blobs(n, p, 10, p // 10)[0], 10, 10)
    for what, shape in (("samples", (10 * n, p)), ("variables", (n, 10 * p))):
        large = partial(ours, blobs(*shape, 10, shape[1] // 10)[0], 10, 10)
        times = side_by_side(small, large, rounds=2)
        used = map(Usage, times, map(peak_bytes, (small, large)))
        yield Result(f"Ten times the {what} of {n:,} x {p:,}, K = 10", growth(*used))
    X = blobs(50_000, 2_000, 20, 200)[0]
    peak = peak_bytes(partial(VBVarSel(20, max_iter=5, tol=0, random_state=0).fit, X))
    name = f"Memory besides the {X.nbytes / 1e6:.0f} MB of a matrix of 50,000 x 2,000, K = 20"
    yield Result(name, f"{peak / 1e6:.0f} MB")
