"""Data sets from downloaded cohorts: as they are, with planted clusters, or with one change."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from vbbench.datasets.build import Request
from vbbench.datasets.cohorts import COHORTS, Cohort
from vbbench.datasets.readers import read_cohort
from vbbench.datasets.recipes import Recipe, add_permuted, permute, plant
from vbbench.datasets.scenarios import Scenario
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.datasets.store import Copy, Dataset, Store, Truth
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats, Mask

Changed = tuple[Floats, Json]  # the matrix, and what a method may be given with it
N_BATCHES = 3
N_NOISE_FACTORS = 5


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


def build_real(request: Request) -> Dataset:
    """A cohort as it is, or with permuted variables that carry no signal."""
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
    """The largest available set of genes of the breast tumours."""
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


def build_planted(request: Request) -> Dataset:
    """The paper's simulated clusters, in noise with a cohort's correlations within its classes."""
    cohort, asked = cohort_of(request), request.entry["plant"]
    values = cohort.data.astype(float).dropna(axis=1)
    within = (values - values.groupby(cohort.labels.to_numpy()).transform("mean")).to_numpy()
    lengths = np.linalg.norm(within, axis=0)
    # Each variable gets variance 1, as in the simulations. Single precision halves the store.
    loadings = (within[:, lengths > 0] / lengths[lengths > 0]).astype(np.float32)
    if not asked["n_relevant"] <= asked["p"] <= loadings.shape[1]:
        raise Unavailable(
            f"{request.name}: plant needs n_relevant <= p <= {loadings.shape[1]:,}, the number of "
            f"complete variables that vary in {cohort.title}."
        )
    design = asked | {"n": min(asked["n"], request.max_samples or asked["n"])}
    drawn = (plant(seed, loadings, **design) for seed in request.seeds)
    return Dataset(
        f"n = {design['n']:,}, {design['n_relevant']} of {design['p']:,} relevant, "
        f"correlated as in {cohort.title}",
        (Copy(X, Truth(labels.astype(str), relevant, ~relevant)) for X, labels, relevant in drawn),
        len(Scenario.weights),
        design != asked,
        recipe=Recipe("plant", request.seeds, design, {"loadings": loadings}),
    )


def top_variable(X: Floats, known: Json, count: int, rng: np.random.Generator) -> Changed:
    return X[:, np.sort(np.argsort(-np.nanvar(X, axis=0), kind="stable")[:count])], {}


def batch_shift(X: Floats, known: Json, size: float, rng: np.random.Generator) -> Changed:
    """Each batch moves each variable by a normal draw, with `size` times its standard deviation."""
    batch = rng.permutation(len(X)) % N_BATCHES
    shifts = rng.normal(scale=size, size=(N_BATCHES, X.shape[1])) * np.nanstd(X, axis=0)
    return X + shifts[batch], known | {"batches": [f"batch {b + 1}" for b in batch]}


def noise_layer(X: Floats, known: Json, width: int, rng: np.random.Generator) -> Changed:
    """Add a layer drawn from a single Gaussian, in which a few factors hold half the variance."""
    factors = rng.standard_normal((len(X), N_NOISE_FACTORS))
    loadings = rng.normal(scale=N_NOISE_FACTORS**-0.5, size=(N_NOISE_FACTORS, width))
    noise = factors @ loadings + rng.standard_normal((len(X), width))
    layers = known.get("layers", {"data": X.shape[1]}) | {"added noise": width}
    return np.hstack([X, noise]), known | {"layers": layers}


def only_layer(X: Floats, known: Json, layer: str, rng: np.random.Generator) -> Changed:
    span = columns_of(known["layers"], layer)
    categorical = [j - span.start for j in known.get("categorical", []) if j in span]
    return X[:, span], {"categorical": categorical} if categorical else {}


def lacking_layer(X: Floats, known: Json, layer: str, rng: np.random.Generator) -> Changed:
    """Make the layer missing for a third of the samples."""
    X = X.copy()
    X[rng.permutation(len(X))[: len(X) // 3, None], columns_of(known["layers"], layer)] = np.nan
    return X, known


def columns_of(layers: dict[str, int], layer: str) -> range:
    start = sum(list(layers.values())[: list(layers).index(layer)])
    return range(start, start + layers[layer])


CHANGES: dict[str, Callable[[Floats, Json, Any, np.random.Generator], Changed]] = {
    "top_variable": top_variable,
    "batch_shift": batch_shift,
    "noise_layer": noise_layer,
    "only_layer": only_layer,
    "lacking_layer": lacking_layer,
}


def build_changed(request: Request) -> Dataset:
    """A data set of another experiment with one of the `CHANGES`."""
    store, original = Store(request.files[0]), request.entry["of"]
    base = store.datasets[original]
    if base["reason"]:
        raise Unavailable(base["reason"])
    change, copies, known = CHANGES[request.entry["how"]], [], dict[str, Any]()
    for index in range(base["copies"]):
        # One seed for all copies, since they share what a method is given with them.
        rng = np.random.default_rng(request.seeds[0])
        X, known = change(
            store.matrix(original, index), store.known(original), request.entry["value"], rng
        )
        copies.append(Copy(X, Truth(store.truth(original, index).labels)))
    title = base["description"]
    if request.name != original:
        title += f", {request.entry['value']}"
    return Dataset(title, copies, base["n_clusters"], base["reduced"], known=known)
