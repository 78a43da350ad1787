"""Fit half of each development set, and treat the other half as the next cohort."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vbbench.benchmark.checking import Check
from vbbench.benchmark.checks.clouds import cloud, loadings_of
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis import assess_replication, find_centroids, learn_scale, learn_typicality
from vbvarsel.analysis.replication import MIN_SAMPLES, Centroids, faded_clusters
from vbvarsel.auto.constants import LEVEL


def on_another_platform(X: Floats, rng: np.random.Generator) -> Floats:
    """Each variable gets a gain, an offset, a curve, and noise of a fifth of its spread."""
    p, spread = X.shape[1], X.std(axis=0)
    z = (X - X.mean(axis=0)) / np.where(spread > 0, spread, 1) + rng.normal(0, 0.2, X.shape)
    return np.asarray(np.exp(z / 3) * rng.lognormal(1, 0.5, p) + rng.normal(5, 2, p))


def measure(check: Check) -> Iterator[Json]:
    def rows(store: Store, dataset: str) -> Iterator[Json]:
        rng = np.random.default_rng(check.seed(dataset))
        first, second = np.array_split(rng.permutation(store.matrix(dataset, 0)), 2)
        model = fitted(first, check.seed(dataset), n_rotations=0)
        if model.n_clusters_ < 2:
            return
        wanted, moved = model.predict(second), on_another_platform(second, rng)
        scale = learn_scale(first)
        rescaled = scale.rescale(moved).to_numpy()
        typicality = learn_typicality(first, model.labels_)
        centroids = find_centroids(first, model.labels_)

        def tested(X: Floats, of: Centroids = centroids) -> pd.DataFrame:
            return assess_replication(of, X, rescale=True, random_state=rng).fillna(1)

        def passed(table: pd.DataFrame) -> list[bool]:
            return [bool(p <= LEVEL) for p in table["pattern_p_value"].iloc[:-1]]

        real, random = tested(moved), find_centroids(first, rng.permutation(model.labels_))
        gaussian = cloud(second, loadings_of(second), "gaussian", rng)

        def warns(X: Floats) -> bool | None:
            if len(X) < MIN_SAMPLES:
                return None
            return bool(faded_clusters(centroids, scale.rescale(X)))

        yield {
            "n": len(second),
            "unscaled": float(np.mean(model.predict(moved) == wanted)),
            "rescaled": float(np.mean(model.predict(rescaled) == wanted)),
            "real": passed(real),
            "random groups": passed(tested(moved, random)),
            "shuffled genes": passed(tested(rng.permutation(moved, axis=1))),
            "correlation": float(real["correlation"].iloc[-1]),
            "pattern_p": float(real["pattern_p_value"].iloc[-1]),
            "gap_p": float(real["gap_p_value"].iloc[-1]),
            "cloud_gap_p": float(tested(gaussian)["gap_p_value"].iloc[-1]),
            "warned_of_one": warns(moved[wanted == 0]),
            "warned_of_all": warns(moved),
            "ordinary_marked": float(typicality.atypical(second).mean()),
            "shuffled_marked": float(typicality.atypical(rng.permuted(second, axis=0)).mean()),
        }

    return check.each("development", rows)
