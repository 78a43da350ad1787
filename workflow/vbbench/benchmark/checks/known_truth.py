"""Planted subtypes and gapless clouds, on the background of each large enough development set."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import GAPLESS, WITH_SUBTYPES, backgrounds
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted, has_gap
from vbbench.scoring import adjusted_rand
from vbvarsel._helpers.arrays import Floats, Integers, Mask


def measure(check: Check) -> Iterator[Json]:
    """`repeats` cohorts of each kind, and each real set against its negative."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes, seed = (
            store.matrix(dataset, 0),
            store.truth(dataset, 0).labels,
            check.seed(dataset),
        )
        yield outcome("negative", seed, -X, fitted(X, seed, n_rotations=0).labels_)
        for background, rng in backgrounds(X, classes, check.seeds(dataset)):
            for kind, plant in WITH_SUBTYPES.items():
                yield outcome(kind, seed, *plant(background, rng))
            for kind, draw in GAPLESS.items():
                yield outcome(kind, seed, draw(background, rng))

    def real(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        yield outcome("accepted subtypes", check.seed(dataset), X, classes)

    yield from check.each("development", rows)
    yield from check.each("subtypes", real)


def outcome(kind: str, seed: int, X: Floats, truth: NDArray[Any] | None = None) -> Json:
    model = fitted(X, seed, n_rotations=0)
    row: Json = {"kind": kind, "ari": None, "gap": has_gap(model) or bool(model.groupings_)}
    if truth is not None:
        partitions = [model.labels_, *(grouping.labels for grouping in model.groupings_)]
        row["ari"] = adjusted_rand(truth, model.labels_)
        row["recovered"] = [is_recovered(truth == name, partitions) for name in np.unique(truth)]
    return row


def is_recovered(subtype: Mask, partitions: list[Integers]) -> bool:
    """Whether a cluster of some partition has a Jaccard index of 0.75 or more with it."""
    clusters = (labels == k for labels in partitions for k in range(labels.max() + 1))
    return any((subtype & c).sum() >= 0.75 * (subtype | c).sum() for c in clusters)
