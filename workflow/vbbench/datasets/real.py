"""Downloaded cohorts, as they are or with permuted variables that carry no signal."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from vbbench.datasets.build import Request
from vbbench.datasets.cohorts import COHORTS, Cohort
from vbbench.datasets.configured import read_cohort
from vbbench.datasets.recipes import Recipe, add_permuted, permute
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.datasets.store import Copy, Dataset, Truth
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats, Mask


@cache
def load(name: str, sources: Sources) -> Cohort:
    try:
        cohort = COHORTS[name](sources)
        if cohort.data.empty or not np.isfinite(cohort.data.to_numpy(dtype=float)).all():
            raise ValueError("it is empty, or holds values that are not finite")
    except (Unavailable, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise Unavailable(f"The cohort {name} could not be read: {error}") from error
    return cohort


def cohort_of(request: Request) -> Cohort:
    name, reading = request.entry["cohort"], request.entry.get("reading")
    return read_cohort(name, reading, request.sources) if reading else load(name, request.sources)


def build(request: Request) -> Dataset:
    cohort = cohort_of(request)
    n = len(cohort.data)
    reduced = request.max_samples is not None and n > request.max_samples
    if reduced:
        rows = np.sort(
            np.random.default_rng(request.seeds[0]).permutation(n)[: request.max_samples]
        )
        cohort = replace(cohort, data=cohort.data.iloc[rows], labels=cohort.labels.iloc[rows])

    title, recipe, data = cohort.title, None, cohort.data.to_numpy(dtype=float)
    copies: Iterable[Copy] = [as_copy(cohort, data, cohort.data.columns)]
    if count := request.entry.get("permute"):
        title = f"{cohort.title}, {count} variables permuted"
        recipe = Recipe("permute", request.seeds, {"count": count}, {"data": data})
        shuffled = (permute(seed, data, count) for seed in request.seeds)
        copies = (as_copy(cohort, X, cohort.data.columns, permuted) for X, permuted in shuffled)
    elif count := request.entry.get("add_permuted"):
        pool = gene_pool(request.sources)
        title = f"{cohort.title} + {count} permuted genes (from {pool.title})"
        others = pool.data.loc[:, ~pool.data.columns.isin(cohort.markers)]
        matrices = {"data": data, "pool": others.to_numpy(dtype=float)}
        recipe = Recipe("add_permuted", request.seeds, {"count": count}, matrices)
        names = pd.Index([*cohort.data.columns, *others.columns])
        mixed = (add_permuted(seed, count=count, **matrices) for seed in request.seeds)
        copies = (as_copy(cohort, X, names[taken], taken >= data.shape[1]) for X, taken in mixed)
        cohort = replace(cohort, layers={}, categorical=[])  # the columns have been shuffled
    n_classes = cohort.labels[cohort.labels != ""].nunique() or None
    return Dataset(title, copies, n_classes, reduced, known=known_of(cohort), recipe=recipe)


def known_of(cohort: Cohort) -> Json:
    batches = None if cohort.batches is None else cohort.batches[cohort.data.index].tolist()
    known = {"layers": cohort.layers, "categorical": cohort.categorical, "batches": batches}
    return {key: value for key, value in known.items() if value}


def gene_pool(sources: Sources) -> Cohort:
    """The most genes of the breast tumours that can be had."""
    for name in ("tcga_full", "genes2095"):
        with suppress(Unavailable):
            return load(name, sources)
    return load("genes645", sources)


def as_copy(cohort: Cohort, X: Floats, variables: pd.Index, permuted: Mask | None = None) -> Copy:
    relevant = variables.isin(cohort.markers) if cohort.markers else None
    if permuted is not None:
        relevant = ~permuted
    truth = Truth(cohort.labels.to_numpy(dtype=str), relevant, permuted)
    return Copy(X, truth, cohort.data.index.to_numpy(dtype=str), variables.to_numpy(dtype=str))
