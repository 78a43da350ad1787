"""Run one method on one experiment: every data set, setting and replicate, in one process."""

import json
import signal
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

import numpy as np

from vbbench.datasets.store import KNOWN, Store
from vbbench.files import Json, write_json
from vbbench.methods.contract import Clustering
from vbbench.planning.seeds import derive_seed
from vbvarsel.arrays import Floats

Method = Callable[..., Clustering]
KEPT_BYTES = 10**8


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
        return {"status": "timed out", "reason": f"passed its time limit of {limit:g} s"}
    except MemoryError as error:
        # Not a result: the job must fail, so that a retry gets more memory.
        raise MemoryError(
            f"out of memory on {X.shape[0]:,} x {X.shape[1]:,} values ({error!r}). On "
            "a cluster each of --retries doubles the request, or set the method's mem_mb. To go "
            "on without the method, set its enabled to false."
        ) from error
    except Exception as error:
        traceback.print_exc()
        return {"status": "failed", "reason": " ".join(f"{type(error).__name__}: {error}".split())}
    return {
        "status": "ok",
        "seconds": seconds,
        "labels": np.asarray(result.labels).tolist(),
        "selected": np.flatnonzero(result.selected).tolist(),
        "diagnostics": diagnostics,
        "warnings": sorted({str(warning.message) for warning in caught}),
    }


class Runner:
    def __init__(self, job: Json, store: Store) -> None:
        self.job, self.store = job, store
        self.kept: dict[tuple[str, int], Floats] = {}
        self.fit: Method = import_module(job["module"]).fit
        if job["command"]:
            self.fit = partial(self.fit, command=job["command"])

    def run(self, dataset: str, variant: Json) -> tuple[Json, list[Json]]:
        """The settings used, and a record for each replicate."""
        entry, settings = self.store.datasets[dataset], dict(variant["settings"])
        reason, grid_starts = entry["reason"], settings.pop("grid_starts", 1)
        purpose = f"start {settings.pop('start')}" if "start" in settings else "fit"
        if settings.get("n_clusters") == "known":
            settings["n_clusters"] = entry["n_clusters"]
            if not (reason or entry["n_clusters"]):
                reason = "the method must be told K: give the study n_clusters or labels"
        settings |= {key: entry.get(key) for key in KNOWN if settings.get(key) == "known"}
        replicates = range(variant["replicates"][dataset])
        if reason:
            return {"settings": settings}, [
                {"status": "not run", "reason": reason} for _ in replicates
            ]
        tried = self.try_grid(dataset, settings, variant["grid"], grid_starts)
        if tried:
            settings |= max(tried, key=lambda point: point["elbo"])["point"]
        fits = [self.one(dataset, replicate, purpose, settings) for replicate in replicates]
        return {"settings": settings, "grid": variant["grid"], "tried": tried}, fits

    def try_grid(self, dataset: str, settings: Json, grid: Json, starts: int) -> list[Json]:
        """The mean ELBO at each point of the grid, from starts that no replicate uses."""
        tried = []
        for values in product(*grid.values()) if grid else ():
            point = dict(zip(grid, values, strict=True))
            records = (
                self.one(dataset, start, "grid", settings | point) for start in range(starts)
            )
            elbos = [r["diagnostics"]["elbo"] if r["status"] == "ok" else -np.inf for r in records]
            tried.append({"point": point, "elbo": float(np.mean(elbos))})
        return tried

    def matrix(self, dataset: str, copy: int) -> Floats:
        """Each setting goes through the same copies, so those of one data set are kept."""
        if (X := self.kept.get((dataset, copy))) is None:
            if (dataset, 0) not in self.kept:
                self.kept.clear()
            X = self.store.matrix(dataset, copy)
            if len(self.kept) * X.nbytes < KEPT_BYTES:
                self.kept[dataset, copy] = X
        return X

    def one(self, dataset: str, replicate: int, purpose: str, settings: Json) -> Json:
        X = self.matrix(dataset, replicate % self.store.datasets[dataset]["copies"])
        if not self.job["missing_values"] and np.isnan(X).any():
            return {"status": "not run", "reason": "the method cannot take missing values"}
        # Settings share a replicate's seed, so that their differences are paired.
        seed = derive_seed(self.job["seed"], purpose, dataset, replicate)
        return attempt(self.fit, X, seed, settings, self.job["time_limit"])


def fit_experiment(job: Json, store: Store, path: str | Path) -> None:
    runner, runs = Runner(job, store), []
    for dataset in store.datasets:
        for setting, variant in job["variants"].items():
            if variant["replicates"][dataset]:
                used, fits = runner.run(dataset, variant)
                runs.append({"dataset": dataset, "setting": setting, **used, "fits": fits})
                counts = Counter(fit["status"] for fit in fits).items()
                print(
                    dataset, setting, *(f"{n} {word}" for word, n in counts), sep="\t", flush=True
                )
    write_json(path, {"runs": runs})
