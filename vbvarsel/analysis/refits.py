"""Fit copies of an estimator to subsamples, in this process and in parallel workers.

A worker needs as long to import scikit-learn as several refits take. With `joblib.Parallel` this
process would wait for that and then sit idle. Here it starts at once, and workers join later.
"""

import gc
import signal
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from joblib.externals.loky import ProcessPoolExecutor
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto.linear_algebra import thread_pools
from vbvarsel.base import Outline, SelectingMixture

Item = TypeVar("Item")
Result = TypeVar("Result")
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
IDLE_SECONDS = 300  # after which a worker ends, even if this process was killed
WORKER_START_SECONDS = 1.5  # mostly spent in importing scikit-learn

_started_early: list["_Worker"] = []


@dataclass(frozen=True)
class Subsample:
    rows: Integers
    seed: int


@dataclass(frozen=True)
class RefitTask:
    """An unfitted copy of an estimator, with the arguments of the original's fit."""

    template: SelectingMixture
    X: Floats | pd.DataFrame
    covariates: pd.DataFrame | None
    layers: Any
    patients: Integers | None = None
    path_up_to: int | None = None
    labels: Integers | None = None  # a refit with several groupings reports the closest to these

    @classmethod
    def repeating(
        cls,
        fitted: SelectingMixture,
        X: Floats | pd.DataFrame,
        covariates: Any,
        patients: Integers | None = None,
    ) -> Self:
        template: SelectingMixture = clone(fitted)
        # A refit needs no test for "no clusters", and keeps the units that the fit chose.
        spared = {"n_rotations": 0, "units": getattr(fitted, "units_", "auto")}
        template.set_params(**{n: spared[n] for n in template.get_params() if n in spared})
        names = np.empty(X.shape[1], dtype=object)
        for name, layer in (layers := getattr(fitted, "layers_", {})).items():
            names[layer.columns] = name
        frame = None if covariates is None else pd.DataFrame(covariates).reset_index(drop=True)
        if frame is not None and len(frame) != len(X):
            raise ValueError(f"covariates has {len(frame)} rows, but X has {len(X)} samples.")
        patients = patients if has_fit_parameter(fitted, "patients") else None
        path_up_to = max(getattr(fitted, "path_", ()), default=None)
        labels = fitted.labels_ if hasattr(fitted, "groupings_") else None
        layer_names = names if len(layers) > 1 else None
        return cls(template, X, frame, layer_names, patients, path_up_to, labels)

    def refit(self, draw: Subsample) -> Outline:
        refit: SelectingMixture = clone(self.template).set_params(random_state=draw.seed)
        start = refit.get_params().get("init")
        if np.ndim(start) == 2:  # responsibilities, one row per sample
            refit.set_params(init=np.asarray(start)[draw.rows])
        further = {"layers": self.layers, "path_up_to": self.path_up_to}
        given = {name: value for name, value in further.items() if value is not None}
        if self.labels is not None:
            given["like"] = self.labels[draw.rows]
        if self.patients is not None:
            given["patients"] = self.patients[draw.rows]
        if self.covariates is not None:
            drawn = self.covariates.iloc[draw.rows].reset_index(drop=True)
            if (varies := drawn.nunique() > 1).any():  # a rare batch can be left out whole
                given["covariates"] = drawn.loc[:, varies]
        # One thread, so that sums are taken in the same order however many jobs there are.
        with thread_pools().limit(limits=1), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the fit itself has given them
            if isinstance(self.X, pd.DataFrame):
                return refit.outline(self.X.iloc[draw.rows].reset_index(drop=True), **given)
            return refit.outline(self.X[draw.rows], **given)


def run_refits(
    task: RefitTask, draws: Sequence[Subsample], n_jobs: int | None
) -> Iterator[tuple[int, Outline]]:
    """Each draw's position and refit. The first is timed, to see whether workers are worth it."""
    n_workers, n_timed = min(effective_n_jobs(n_jobs), len(draws) - 1) - 1, 0
    if n_workers > len(_started_early):
        start, n_timed = time.perf_counter(), 1
        yield 0, task.refit(draws[0])
        if (time.perf_counter() - start) * (len(draws) - 1) < WORKER_START_SECONDS:
            n_workers = len(_started_early)
    for i, refit in shared_map(task.refit, draws[n_timed:], n_workers):
        yield i + n_timed, refit


@contextmanager
def one_started_early() -> Iterator[None]:
    """Start one worker now, so that a command and its first worker do their imports together."""
    _started_early.append(_Worker())
    try:
        yield
    finally:
        while _started_early:
            _started_early.pop().kill()


def shared_map(
    function: Callable[[Item], Result], items: Sequence[Item], n_workers: int
) -> Iterator[tuple[int, Result]]:
    """Map in this process and in the workers. Yields each item's index and result when done."""
    waiting = deque(enumerate(items))
    done: SimpleQueue[tuple[int, Result] | None] = SimpleQueue()

    def feed(worker: _Worker) -> None:
        with suppress(Exception):  # no item is left, or the worker is gone
            worker.call(int)  # take no item until it is ready
            while True:
                i, item = waiting.popleft()
                try:
                    done.put((i, worker.call(function, item)))
                except BaseException:  # this process retries it, and raises if it fails again
                    waiting.append((i, item))
                    done.put(None)
                    return

    workers = [_started_early.pop() if _started_early else _Worker() for _ in range(n_workers)]
    for worker in workers:
        Thread(target=feed, args=(worker,), daemon=True).start()
    try:
        for _ in items:
            found = None
            while found is None:
                try:
                    own = waiting.popleft() if done.empty() else None
                except IndexError:
                    own = None
                found = done.get() if own is None else (own[0], function(own[1]))
            yield found
    finally:
        waiting.clear()
        for worker in workers:
            worker.kill()


class _Worker:
    """One other process, which starts at once."""

    def __init__(self) -> None:
        self._pool = ProcessPoolExecutor(
            1, timeout=IDLE_SECONDS, initializer=_prepare, env=ONE_THREAD
        )
        self._latest_call = self._pool.submit(int)  # the process starts with its first call
        self._lock = Lock()

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._lock:
            future = self._latest_call = self._pool.submit(function, *arguments)
        return future.result()

    def kill(self) -> None:
        with self._lock:
            # loky prints a traceback if it is stopped between accepting a call and sending it.
            while not (self._latest_call.running() or self._latest_call.done()):
                time.sleep(0.001)
            self._pool.shutdown(kill_workers=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process reports Ctrl-C, and ends this
    gc.disable()
    import_module("vbvarsel.auto")
    gc.freeze()
    gc.enable()
