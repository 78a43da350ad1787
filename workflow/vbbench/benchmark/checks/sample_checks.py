"""Which samples the checks name: in real sets, and on their backgrounds with and without faults."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import GAPLESS, WITH_SUBTYPES, backgrounds, noisy_samples
from vbbench.datasets.store import Store
from vbbench.datasets.traps import CLEAN, N_PLANTED, near_copies
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis import check_samples


def measure(check: Check) -> Iterator[Json]:
    def named(kind: str, X: Floats, fault: str) -> Json:
        found = check_samples(X)
        caught = found["sample"][found["check"] == fault].isin(range(N_PLANTED)).sum()
        return {"kind": kind, "n_named": found["sample"].nunique(), "caught": caught / N_PLANTED}

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        found = check_samples(X).astype({"sample": int})
        found["class"] = "" if classes is None else np.asarray(classes)[found["sample"]]
        yield {"kind": "real", "n": len(X), "found": found.to_dict("records")}
        for base, rng in backgrounds(X, classes, check.seeds(dataset)):
            yield named("noisy", noisy_samples(base, rng), "noisy")
            yield named("copies", near_copies(base, rng), "near copy")
            yield named("rare subtype", WITH_SUBTYPES["subtype of 5%"](base, rng)[0], "")
            yield from (named(kind, GAPLESS[kind](base, rng), "") for kind in CLEAN)

    return check.each("development", rows)
