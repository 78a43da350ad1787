"""Two real cohorts on the same probes: fit each, and look for its clusters in the other."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel.analysis import assess_replication, find_centroids


def measure(check: Check) -> Iterator[Json]:
    """As it is, and `repeats` times with the other cohort's genes under shuffled names."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        first, rng = store.matrix(dataset, 0), np.random.default_rng(check.seed(dataset))
        centroids = find_centroids(first, fitted(first, check.seed(dataset), n_rotations=0).labels_)
        for other in (name for name in store.datasets if name != dataset):
            second = store.matrix(other, 0)
            for repeat in range(1 + check.repeats):
                genes = rng.permutation(second, axis=1) if repeat else second
                whole = assess_replication(centroids, genes, rescale=True, random_state=rng).iloc[
                    -1
                ]
                yield {
                    "shuffled": repeat > 0,
                    "pattern_p": float(whole["pattern_p_value"]),
                    "gap_p": float(np.nan_to_num(whole["gap_p_value"], nan=1)),
                }

    return check.each("pair", rows)
