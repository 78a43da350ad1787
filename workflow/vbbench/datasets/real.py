"""Downloaded cohorts, as they are or with permuted variables that carry no signal."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from vbbench.datasets.build import Request
from vbbench.datasets.cohorts import COHORTS, Cohort
from vbbench.datasets.configured import read_cohort
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.datasets.store import Copy, Dataset, Truth
from vbbench.files import Json
from vbvarsel.arrays import Mask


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


def build(request: Request) -> Dataset:
    name, reading = request.entry["cohort"], request.entry.get("reading")
    cohort = read_cohort(name, reading, request.sources) if reading else load(name, request.sources)
    n = len(cohort.data)
    reduced = request.max_samples is not None and n > request.max_samples
    if reduced:
        rows = np.sort(
            np.random.default_rng(request.seeds[0]).permutation(n)[: request.max_samples]
        )
        cohort = replace(cohort, data=cohort.data.iloc[rows], labels=cohort.labels.iloc[rows])

    generators = map(np.random.default_rng, request.seeds)
    if count := request.entry.get("permute"):
        title = f"{cohort.title}, {count} variables permuted"
        copies = [permute(cohort, count, rng) for rng in generators]
    elif count := request.entry.get("add_permuted"):
        pool = gene_pool(request.sources)
        title = f"{cohort.title} + {count} permuted genes (from {pool.title})"
        others = pool.data.loc[:, ~pool.data.columns.isin(cohort.markers)]
        copies = [add_permuted(cohort, others, count, rng) for rng in generators]
        cohort = replace(cohort, layers={}, categorical=[])  # the columns have been shuffled
    else:
        title, copies = cohort.title, [as_copy(cohort, cohort.data)]
    n_classes = cohort.labels[cohort.labels != ""].nunique() or None
    return Dataset(title, copies, n_classes, reduced, known=known_of(cohort))


def known_of(cohort: Cohort) -> Json:
    batches = None if cohort.batches is None else cohort.batches[cohort.data.index].tolist()
    known = {"layers": cohort.layers, "categorical": cohort.categorical, "batches": batches}
    return {key: value for key, value in known.items() if value}


def gene_pool(sources: Sources) -> Cohort:
    try:
        return load("tcga_full", sources)
    except Unavailable:
        return load("genes645", sources)


def as_copy(cohort: Cohort, data: pd.DataFrame, permuted: Mask | None = None) -> Copy:
    relevant = data.columns.isin(cohort.markers) if cohort.markers else None
    if permuted is not None:
        relevant = ~permuted
    truth = Truth(cohort.labels.to_numpy(dtype=str), relevant, permuted)
    names = data.index.to_numpy(dtype=str), data.columns.to_numpy(dtype=str)
    return Copy(data.to_numpy(dtype=float), truth, *names)


def choose(count: int, data: pd.DataFrame, rng: np.random.Generator) -> Mask:
    if count > data.shape[1]:
        raise ValueError(f"Cannot permute {count} variables: there are only {data.shape[1]}.")
    return rng.permutation(data.shape[1]) < count


def permute(cohort: Cohort, count: int, rng: np.random.Generator) -> Copy:
    permuted = choose(count, cohort.data, rng)
    data = cohort.data.copy()
    data.loc[:, permuted] = rng.permuted(data.loc[:, permuted].to_numpy(), axis=0)
    return as_copy(cohort, data, permuted)


def add_permuted(cohort: Cohort, pool: pd.DataFrame, count: int, rng: np.random.Generator) -> Copy:
    n, p = cohort.data.shape
    genes = pool.loc[:, choose(count, pool, rng)]
    if len(genes) < n:
        raise ValueError(f"add_permuted needs a cohort of at most {len(genes)} samples, not {n}.")
    values = rng.permuted(genes.to_numpy(), axis=0)[:n]
    added = pd.DataFrame(values, index=cohort.data.index, columns=genes.columns)
    order = rng.permutation(p + count)
    return as_copy(cohort, pd.concat([cohort.data, added], axis=1).iloc[:, order], order >= p)
