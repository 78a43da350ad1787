"""VBVarSel against the authors' release, scikit-learn and its own matrix products."""

import os
import subprocess
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.mixture import BayesianGaussianMixture

from benchmarks.results import Result, versus
from benchmarks.timing import blobs, peak_bytes, side_by_side
from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import VBVarSel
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
    yield Result(name, theirs / ours, versus(ours, theirs), at_least=2000)
    name = "The same with our selection off, so that no variable is ever skipped"
    yield Result(name, theirs / unskipped, versus(unskipped, theirs))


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


def bare_products(Z: Floats, K: int, iterations: int) -> None:
    R, W = np.full((len(Z), K), 1 / K), np.ones((Z.shape[1], K))
    for _ in range(iterations):
        R.T @ Z
        Z @ W


def per_iteration() -> Iterator[Result]:
    for n, p, K, count, rounds in SIZES:
        X = blobs(n, p, K, p // 10)[0]
        contenders = ((ours, X), (scikit_learns, X), (bare_products, np.hstack([X, X**2])))
        tasks = [partial(run, data, K, 1 + more) for run, data in contenders for more in (0, count)]
        times = side_by_side(*tasks, rounds=rounds)
        own, theirs, bare = ((times[i + 1] - times[i]) / count for i in (0, 2, 4))
        size = f"{n:,} x {p:,}, K = {K}"
        name = f"An iteration, times faster than scikit-learn's, {size}"
        yield Result(name, theirs / own, versus(own, theirs), at_least=1.5)
        name = f"An iteration over its two bare products, {size}"
        yield Result(name, own / bare, versus(own, bare), at_most=1.3)


def wide_fit() -> Iterator[Result]:
    X = blobs(348, 17_373, 8, 1_737)[0]
    default = partial(scikit_learns, X, 8, 25, default_prior=True)
    own, theirs = side_by_side(partial(ours, X, 8, 25), default, rounds=2)
    name = "A fit of 25 iterations, times faster than scikit-learn's as it comes, 348 x 17,373"
    yield Result(name, theirs / own, versus(own, theirs))


def memory() -> Iterator[Result]:
    X = blobs(50_000, 2_000, 20, 200)[0]
    peak = peak_bytes(partial(VBVarSel(20, max_iter=5, tol=0, random_state=0).fit, X))
    name = "Peak memory above the input, over the input, 50,000 x 2,000, K = 20"
    yield Result(name, peak / X.nbytes, f"{peak / 1e6:.0f} MB", at_most=1.2)


def scaling() -> Iterator[Result]:
    for n, p, rounds in ((1_000, 200, 7), (5_000, 2_000, 3)):
        small = partial(ours, blobs(n, p, 10, p // 10)[0], 10, 10)
        for what, shape in (("samples", (10 * n, p)), ("variables", (n, 10 * p))):
            large = partial(ours, blobs(*shape, 10, shape[1] // 10)[0], 10, 10)
            before, after = side_by_side(small, large, rounds=rounds)
            name = f"Ten times the {what} of {n:,} x {p:,}, K = 10, 10 iterations"
            yield Result(f"{name}: time", after / before, versus(after, before), at_most=12)
            yield Result(f"{name}: memory", peak_bytes(large) / peak_bytes(small), at_most=12)
