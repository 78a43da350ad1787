"""Run one method on one experiment: every data set, setting and replicate, in one job."""

import tracemalloc
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from vbbench.attempts import TimedOut, Worker, attempt, method_of, time_limit
from vbbench.datasets.recipes import derive_seed
from vbbench.datasets.store import KNOWN, Store
from vbbench.files import Json, write_json
from vbvarsel._helpers.arrays import Floats

__all__ = ["Runner", "TimedOut", "attempt", "fit_experiment", "fit_job", "time_limit"]
KEPT_BYTES = 10**8


class Runner:
    def __init__(self, job: Json, store: Store) -> None:
        self.job, self.store = job, store
        self.kept: dict[tuple[str, int], Floats] = {}
        self.worker = Worker(job) if job.get("isolated") else None
        self.attempt = self.worker.attempt if self.worker else partial(attempt, method_of(job))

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
        # A user's design may draw the number of clusters.
        counts = variant["settings"].get("n_clusters") == "known" and entry.get(
            "n_clusters_by_copy"
        )
        fits = [
            self.one(dataset, i, purpose, settings | ({"n_clusters": counts[i]} if counts else {}))
            for i in replicates
        ]
        if self.worker:
            self.worker.start_afresh()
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
        """Cached for the current data set, since every setting uses the same matrices."""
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
        if settings.get("init") == "truth":  # a control, which the tables mark as such
            if (labels := self.store.truth(dataset, replicate).labels) is None or "" in labels:
                return {"status": "not run", "reason": "a start at the truth needs every label"}
            settings = settings | {"init": np.unique(labels, return_inverse=True)[1]}
        if not (self.job.get("trace_memory") and replicate == 0):
            return self.attempt(X, seed, settings, self.job["time_limit"])
        # Tracing slows a fit, so the time and the result are those of an untraced one.
        record = self.attempt(X, seed, settings, self.job["time_limit"])
        tracemalloc.start()
        try:
            self.attempt(X, seed, settings, self.job["time_limit"])
            return record | {"allocated_mb": (X.nbytes + tracemalloc.get_traced_memory()[1]) / 1e6}
        finally:
            tracemalloc.stop()


def fit_job(
    method: Json, settings: Json, replicates: Json, seed: int, time_limit: float, **others: Any
) -> Json:
    """The job that `fit_experiment` takes, from the parameters of the rule `fit`."""
    variants = {name: entry | {"replicates": replicates[name]} for name, entry in settings.items()}
    return {**others, **method, "variants": variants, "seed": seed, "time_limit": time_limit}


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
    if runner.worker:
        runner.worker.stop()
    write_json(path, {"runs": runs})
