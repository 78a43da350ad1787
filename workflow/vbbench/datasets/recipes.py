"""Seeds, and the matrices that are made from them. A store keeps the seed instead of the matrix."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.suite import SUITES, draw
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats, Integers, Mask


def derive_seed(seed: int, *identity: str | int) -> int:
    """A seed from the config's seed and a name. It has 31 bits, so that R can use it too."""
    digest = hashlib.sha256(json.dumps([seed, *identity]).encode()).digest()
    return int.from_bytes(digest[:4], "big") >> 1


@dataclass(frozen=True)
class Recipe:
    """Copy i is `MAKERS[maker](seeds[i], **arguments, **matrices)`."""

    maker: str
    seeds: list[int]
    arguments: Json
    matrices: Mapping[str, Floats] = field(default_factory=dict)


def in_random_units(X: Floats, seed: int) -> Floats:
    return X * 10 ** np.random.default_rng([seed, 1]).uniform(-3, 3, X.shape[1])


def choose(count: int, among: int, rng: np.random.Generator) -> Mask:
    if count > among:
        raise ValueError(f"Cannot permute {count} variables: there are only {among}.")
    return rng.permutation(among) < count


def permute(seed: int, data: Floats, count: int) -> tuple[Floats, Mask]:
    """The data with `count` variables shuffled, and which they are."""
    rng, X = np.random.default_rng(seed), data.copy()
    permuted = choose(count, X.shape[1], rng)
    X[:, permuted] = rng.permuted(X[:, permuted], axis=0)
    return X, permuted


def add_permuted(seed: int, data: Floats, pool: Floats, count: int) -> tuple[Floats, Integers]:
    """The data among `count` shuffled variables, and each one's column in [data pool]."""
    rng, (n, p) = np.random.default_rng(seed), data.shape
    chosen = np.flatnonzero(choose(count, pool.shape[1], rng))
    if len(pool) < n:
        raise ValueError(f"add_permuted needs a cohort of at most {len(pool)} samples, not {n}.")
    X = np.hstack([data, rng.permuted(pool[:, chosen], axis=0)[:n]])
    order = rng.permutation(p + count)
    return X[:, order], np.concatenate([np.arange(p), p + chosen])[order]


def plant(
    seed: int, loadings: Floats, n: int, p: int, n_relevant: int
) -> tuple[Floats, Integers, Mask]:
    """The paper's three clusters, in Gaussian noise whose covariance is that of p of the loadings.

    Returns the data, the labels, and which variables are relevant.
    """
    rng = np.random.default_rng(seed)
    labels = rng.choice(len(Scenario.weights), size=n, p=Scenario.weights).astype(np.intp)
    columns = rng.choice(loadings.shape[1], p, replace=False)
    X = rng.standard_normal((n, len(loadings))) @ loadings[:, columns].astype(float)
    relevant = choose(n_relevant, p, rng)
    X[:, relevant] += np.asarray(Scenario.means)[labels, None]
    return X, labels, relevant


# Stored data name these, so what one makes from a seed must never change.
MAKERS: dict[str, Callable[..., Floats]] = {
    "simulate": lambda seed, **design: simulate(Scenario(**design), seed).X,
    "random_units": lambda seed, **design: in_random_units(
        MAKERS["simulate"](seed, **design), seed
    ),
    "suite": lambda seed, version, design: draw(SUITES[version][design], seed).X,
    "permute": lambda seed, **arguments: permute(seed, **arguments)[0],
    "add_permuted": lambda seed, **arguments: add_permuted(seed, **arguments)[0],
    "plant": lambda seed, **arguments: plant(seed, **arguments)[0],
}


def signature(X: Floats) -> float:
    """A checksum that changes with the values or their order, but hardly with rounding errors."""
    rows, columns = (np.cos(np.arange(size)) for size in X.shape)
    return float(rows @ np.where(np.isnan(X), 0, X) @ columns)
