"""The paper's simulated clusters, in noise that has a real cohort's correlations."""

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.real import cohort_of
from vbbench.datasets.recipes import Recipe, plant
from vbbench.datasets.scenarios import Scenario
from vbbench.datasets.sources import Unavailable
from vbbench.datasets.store import Copy, Dataset, Truth


def build(request: Request) -> Dataset:
    """The correlations are those within the cohort's classes, which are not to be found again."""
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
