"""VSCC (Andrews and McNicholas 2014), as R's vscc runs it on top of mclust."""

from collections.abc import Sequence

import numpy as np

from vbbench.methods.contract import Clustering
from vbbench.methods.shared import inputs
from vbbench.methods.vscc.covariances import DIAGONAL, FAMILIES
from vbbench.methods.vscc.mixture_search import search
from vbvarsel._helpers.arrays import Floats, Integers, check_integer

POWERS = (1, 2, 3, 4, 5)


def fit(
    X: Floats, seed: int, *, max_clusters: int = 9, families: Sequence[str] = FAMILIES
) -> Clustering:
    """Cluster on all variables, then on five subsets of them; keep the least uncertain fit."""
    X, varies = inputs.varying_columns(X)
    check_integer("max_clusters", max_clusters, 2)
    if isinstance(families, str) or not families or not set(families) <= set(FAMILIES):
        raise ValueError(f"families must be a list drawn from {list(FAMILIES)}, not {families!r}")
    n, p = X.shape
    if n <= p and not set(families) & set(DIAGONAL):
        raise ValueError(f"{n} samples of {p} variables need one of the families {list(DIAGONAL)}")
    X = X / X.std(axis=0, ddof=1)
    rng = np.random.default_rng(seed)

    counts = range(1, min(max_clusters, n - 1) + 1)
    fits = search(X, counts, families, rng)
    # Here the package stops with an error, and its user tries again from K = 2.
    preferred_one = bool(fits) and fits[0].K == 1
    if preferred_one:
        counts, fits = counts[1:], [fit for fit in fits if fit.K > 1]
    if not fits:
        raise ValueError("every mixture of two or more clusters was singular")

    best, columns, chosen_power = fits[0], list(range(p)), None
    subsets = candidate_subsets(X, within_variances(X, best.labels))
    for index, (power, subset) in enumerate(zip(POWERS, subsets, strict=True)):
        if best.uncertainty == 0:  # nothing can be strictly less uncertain
            break
        if subset in subsets[:index]:
            continue
        fits = search(X[:, subset], counts, families, rng)
        if fits and fits[0].K > 1 and fits[0].uncertainty < best.uncertainty:
            best, columns, chosen_power = fits[0], subset, power
    return Clustering(
        best.labels,
        inputs.among_all(np.isin(np.arange(p), columns), varies),
        {
            "family": best.family,
            "bic": best.bic,
            "uncertainty": best.uncertainty,
            "power": chosen_power,
            "first_fit_preferred_one_cluster": preferred_one,
        },
    )


def within_variances(X: Floats, labels: Integers) -> Floats:
    groups = (X[labels == k] for k in np.unique(labels))
    variances: Floats = np.sum([len(group) * group.var(axis=0) for group in groups], axis=0)
    return variances / len(X)


def candidate_subsets(X: Floats, W: Floats) -> list[list[int]]:
    """Per power r, the variables in order of W that have |cor| <= 1 - W^r with all taken before."""
    subsets = []
    for power in POWERS:
        subset: list[int] = []
        strongest = np.zeros(len(W))  # each variable's largest |correlation| with the subset
        for j in np.argsort(W, kind="stable"):
            if strongest[j] <= 1 - W[j] ** power:
                subset.append(int(j))
                strongest = np.maximum(strongest, np.abs(X[:, j] @ X) / (len(X) - 1))
        subsets.append(subset)
    return subsets
