"""Planted subtypes and gapless clouds, on the background of each large enough development set."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import GAPLESS, WITH_SUBTYPES, backgrounds
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted, has_gap
from vbbench.scoring import adjusted_rand
from vbvarsel.arrays import Floats


def measure(check: Check) -> Iterator[Json]:
    """`repeats` cohorts of each kind, and each real set against its negative."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        def outcome(kind: str, X: Floats, truth: np.ndarray | None = None) -> Json:
            model = fitted(X, check.seed(dataset), n_rotations=0)
            ari = None if truth is None else adjusted_rand(truth, model.labels_)
            return {"kind": kind, "ari": ari, "gap": has_gap(model)}

        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        yield outcome("negative", -X, fitted(X, check.seed(dataset), n_rotations=0).labels_)
        for background, rng in backgrounds(X, classes, check.seeds(dataset)):
            for kind, plant in WITH_SUBTYPES.items():
                yield outcome(kind, *plant(background, rng))
            for kind, draw in GAPLESS.items():
                yield outcome(kind, draw(background, rng))

    return check.each("development", rows)
