"""Whether samples stay in their cluster as often as their probability says."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel.analysis import assess_stability, calibrate


def measure(check: Check) -> Iterator[Json]:
    """The command's default refits calibrate, and `repeats` others judge."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        model = fitted(X, check.seed(dataset), n_rotations=0)
        if model.n_clusters_ < 2:
            return
        log_proba = model.predict_log_proba(X)
        refits = assess_stability(model, X, random_state=check.seed(dataset, "calibrate"))
        others = assess_stability(
            model, X, n_resamples=check.repeats, random_state=check.seed(dataset, "judge")
        )
        yield {
            "probability": calibrate(log_proba, refits).probability(log_proba).round(4).tolist(),
            "stayed": others.stays(model.labels_).tolist(),
            "drawn": np.sum(others.labels >= 0, axis=0).tolist(),
        }

    return check.each("development", rows)
