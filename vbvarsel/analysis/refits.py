"""Fit copies of an estimator to subsamples, side by side."""

import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from sklearn.base import clone
from threadpoolctl import threadpool_limits

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.base import SelectingMixture

WORKER_START_SECONDS = 1.5  # mostly spent in importing scikit-learn


@dataclass(frozen=True)
class Draw:
    rows: Integers
    seed: int


@dataclass(frozen=True)
class Refit:
    labels: Integers
    selected: Mask
    path: dict[int, Integers]


def run_refits(
    fitted: SelectingMixture, X: Floats, draws: Sequence[Draw], n_jobs: int | None
) -> Iterator[Refit]:
    """In the order of `draws`. The first is timed, to see whether workers would save any time."""
    template, jobs = _template(fitted), min(effective_n_jobs(n_jobs), len(draws))
    start = time.perf_counter()
    first = _refit(template, X, draws[0])
    saving = (time.perf_counter() - start) * (len(draws) - 1) * (1 - 1 / jobs)
    yield first
    parallel = Parallel(jobs if saving > WORKER_START_SECONDS else 1, return_as="generator")
    yield from parallel(delayed(_refit)(template, X, draw) for draw in draws[1:])


def _template(fitted: SelectingMixture) -> SelectingMixture:
    """Unfitted, and spared the work that cannot change a refit's clusters."""
    template: SelectingMixture = clone(fitted)
    spared = {"n_rotations": 0, "units": getattr(fitted, "units_", "auto")}
    template.set_params(**{name: spared[name] for name in template.get_params() if name in spared})
    return template


def _refit(template: SelectingMixture, X: Floats, draw: Draw) -> Refit:
    refit: SelectingMixture = clone(template).set_params(random_state=draw.seed)
    start = refit.get_params().get("init")
    if np.ndim(start) == 2:  # responsibilities, one row per sample
        refit.set_params(init=np.asarray(start)[draw.rows])
    # One thread, so that sums are taken in the same order however many jobs there are.
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the fit itself has given them
        refit.fit(X[draw.rows])
    path = {K: candidate.labels for K, candidate in getattr(refit, "path_", {}).items()}
    return Refit(refit.labels_, refit.selected_, path)
