"""One fit, and its record whatever becomes of it."""

import json
import signal
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module

import numpy as np

from vbbench.files import Json
from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats

Method = Callable[..., Clustering]


class TimedOut(BaseException):
    """Not an Exception, so that a method's own error handling cannot swallow it."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise TimedOut

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def method_of(job: Json) -> Method:
    given = {key: job[key] for key in ("command", "file") if job.get(key)}
    return partial(import_module(job["module"]).fit, **given)


def timed_out(limit: float) -> Json:
    return {"status": "timed out", "reason": f"passed its time limit of {limit:g} s"}


def failed(error: BaseException) -> Json:
    traceback.print_exception(error)
    return {"status": "failed", "reason": " ".join(f"{type(error).__name__}: {error}".split())}


def attempt(fit: Method, X: Floats, seed: int, settings: Json, limit: float) -> Json:
    """The record of one fit, whatever becomes of it."""
    try:
        with time_limit(limit), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            start = time.perf_counter()
            result = fit(X, seed, **settings)
            seconds = time.perf_counter() - start
        if (np.shape(result.labels), np.shape(result.selected)) != (X.shape[:1], X.shape[1:]):
            raise ValueError("the method must give a label per sample and a flag per variable")
        diagnostics = json.loads(json.dumps(result.diagnostics))
    except TimedOut:
        return timed_out(limit)
    except MemoryError as error:
        # Not a result: the job must fail, so that a retry gets more memory.
        raise MemoryError(
            f"out of memory on {X.shape[0]:,} x {X.shape[1]:,} values ({error!r}). On "
            "a cluster each of --retries doubles the request, or set the method's mem_mb. To go "
            "on without the method, set its enabled to false."
        ) from error
    except Exception as error:
        return failed(error)
    return {
        "status": "ok",
        "seconds": seconds,
        "labels": np.asarray(result.labels).tolist(),
        "selected": np.flatnonzero(result.selected).tolist(),
        "diagnostics": diagnostics,
        "warnings": sorted({str(warning.message) for warning in caught}),
    }
