"""A stored data set with one change, to see what a method makes of it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.sources import Unavailable
from vbbench.datasets.store import Copy, Dataset, Store, Truth
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats

Changed = tuple[Floats, Json]  # the matrix, and what a method may be told about it
N_BATCHES = 3
N_NOISE_FACTORS = 5


def top_variable(X: Floats, known: Json, count: int, rng: np.random.Generator) -> Changed:
    return X[:, np.sort(np.argsort(-np.nanvar(X, axis=0), kind="stable")[:count])], {}


def batch_shift(X: Floats, known: Json, size: float, rng: np.random.Generator) -> Changed:
    """Each batch moves each variable by a normal draw, with `size` times its standard deviation."""
    batch = rng.permutation(len(X)) % N_BATCHES
    shifts = rng.normal(scale=size, size=(N_BATCHES, X.shape[1])) * np.nanstd(X, axis=0)
    return X + shifts[batch], known | {"batches": [f"batch {b + 1}" for b in batch]}


def noise_layer(X: Floats, known: Json, width: int, rng: np.random.Generator) -> Changed:
    """One Gaussian cloud, in which a few factors hold half of the variance."""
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
    """A third of the samples lose it."""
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


def build(request: Request) -> Dataset:
    store, original = Store(request.files[0]), request.entry["of"]
    base = store.datasets[original]
    if base["reason"]:
        raise Unavailable(base["reason"])
    change, copies, known = CHANGES[request.entry["how"]], [], dict[str, Any]()
    for index in range(base["copies"]):
        # One seed for all copies, since they share what a method is told.
        rng = np.random.default_rng(request.seeds[0])
        X, known = change(
            store.matrix(original, index), store.known(original), request.entry["value"], rng
        )
        copies.append(Copy(X, Truth(store.truth(original, index).labels)))
    title = base["description"]
    if request.name != original:
        title += f", {request.entry['value']}"
    return Dataset(title, copies, base["n_clusters"], base["reduced"], known=known)
