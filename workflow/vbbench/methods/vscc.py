"""VSCC (Andrews and McNicholas 2014), as R's vscc runs it on top of mclust.

The first three parts are mclust's: the M-steps of its 14 covariance families (Celeux and Govaert
1995), the partitions from which it starts EM (Fraley 1998; Scrucca et al. 2016), and its search
over families and K. `fit`, at the end, selects the variables.

A family's letters say whether the clusters' volume, shape and orientation are Equal, Variable or
the Identity. Once the orientation is known, every family is a diagonal one on the rotated axes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from vbbench.methods import shared
from vbbench.methods.contract import Clustering
from vbbench.methods.shared import memberships
from vbvarsel._helpers.arrays import Floats, Integers, check_integer

DIAGONAL = ("EII", "VII", "EEI", "VEI", "EVI", "VVI")
FAMILIES = (*DIAGONAL, "EEE", "VEE", "EVE", "VVE", "EEV", "VEV", "EVV", "VVV")
EPSILON = float(np.finfo(np.float64).eps)
INNER_TOLERANCE = EPSILON**0.5
MAX_INNER_ITERATIONS = 1000
MAX_TREE_ROWS = 2000
TOLERANCE = 1e-5
MAX_ITERATIONS = 10_000
ROUNDING = 1e-12  # of a sum of squares
POWERS = (1, 2, 3, 4, 5)


class Covariances(NamedTuple):
    variances: Floats  # K x d, along the axes
    axes: Floats | None  # in columns: d x d if shared, K x d x d if not, None for the identity


class SingularError(ArithmeticError):
    """A cluster has collapsed, so the likelihood has no maximum."""


def n_parameters(family: str, K: int, d: int) -> int:
    copies = {"I": 0, "E": 1, "V": K}
    volume, shape, orientation = (copies[letter] for letter in family)
    return volume + shape * (d - 1) + orientation * d * (d - 1) // 2


def estimate_covariances(
    family: str, scatter: Floats, sizes: Floats, axes: Floats | None
) -> Covariances:
    """`scatter` is K x d for a diagonal family and K x d x d otherwise; `axes` is a warm start."""
    if family[2] == "I":
        return Covariances(_variances(family, scatter, sizes), None)
    if family[2] == "V" or len(sizes) == 1:  # a lone cluster shares its axes with no other
        # Sorted eigenvalues pair the clusters' axes in the way that suits a shared shape best.
        eigenvalues, axes = np.linalg.eigh(scatter)
        return Covariances(_variances(family, _without_rounding(eigenvalues), sizes), axes)
    if family != "EEE":  # as in mclust, each cluster must span all d dimensions
        spectra = _without_rounding(np.linalg.eigvalsh(scatter))
        _require_regular(spectra)
        if family[1] == "V":
            return _shared_axes(family, scatter, spectra[:, -1], sizes, axes)
    return _proportional(family, scatter, sizes)


def _variances(family: str, H: Floats, sizes: Floats) -> Floats:
    """The best K x d variances, given each cluster's sums of squares H along the axes."""
    d = H.shape[1]
    shape: Floats = np.ones(d)
    if family[1] == "V":
        _require_regular(H)
        shape = _unit_determinant(H)
    elif family[1] == "E":
        volumes: Floats = np.ones(len(H))
        for _ in range(MAX_INNER_ITERATIONS):
            pooled = (1 / volumes) @ H
            _require_regular(pooled)
            shape = _unit_determinant(pooled)
            if family[0] == "E":
                break
            previous, volumes = volumes, H @ (1 / shape) / (d * sizes)
            _require_regular(volumes)
            if np.abs(volumes / previous - 1).max() < INNER_TOLERANCE:
                break
    traces = (H / shape).sum(axis=1)
    volumes = traces / sizes if family[0] == "V" else np.full(len(H), traces.sum() / sizes.sum())
    variances: Floats = volumes[:, None] / d * shape
    _require_regular(variances)
    return variances


def _proportional(family: str, W: Floats, sizes: Floats) -> Covariances:
    """EEE and VEE: the axes are those of the scatter matrices pooled in units of their volumes."""
    volumes: Floats = np.ones(len(W))
    for _ in range(MAX_INNER_ITERATIONS):
        eigenvalues, axes = np.linalg.eigh(np.tensordot(1 / volumes, W, axes=1))
        _require_regular(_without_rounding(eigenvalues))
        variances = _variances(family, ((W @ axes) * axes).sum(axis=1), sizes)
        previous, volumes = volumes, variances[:, 0] / variances[0, 0]
        if np.abs(volumes / previous - 1).max() < INNER_TOLERANCE:
            break
    return Covariances(variances, axes)


def _shared_axes(
    family: str, W: Floats, largest: Floats, sizes: Floats, start: Floats | None
) -> Covariances:
    """EVE and VVE, by the two majorisation steps of Browne and McNicholas (2014) in turn."""
    axes = np.eye(W.shape[1]) if start is None else start
    objective = np.inf
    for step in range(MAX_INNER_ITERATIONS):
        rotated = W @ axes
        variances = _variances(family, (rotated * axes).sum(axis=1), sizes)
        fitted = Covariances(variances, axes)
        if step % 2:
            precisions = 1 / variances
            slack = precisions.max(axis=1, keepdims=True) - precisions
            target = (rotated * slack[:, None]).sum(axis=0)
        else:
            previous, objective = objective, sizes @ (1 + np.log(variances)).sum(axis=1)
            if previous - objective < INNER_TOLERANCE * (1 + abs(objective)):
                break
            target = ((largest[:, None, None] * axes - rotated) / variances[:, None]).sum(axis=0)
        left, _, right = np.linalg.svd(target)
        axes = left @ right
    return fitted


def _unit_determinant(diagonals: Floats) -> Floats:
    logs = np.log(diagonals).sum(axis=-1, keepdims=True)  # `mean` takes twice as long
    scaled: Floats = diagonals / np.exp(logs / diagonals.shape[-1])
    return scaled


def _without_rounding(eigenvalues: Floats) -> Floats:
    """Sorted eigenvalues, with those that are only rounding error set to zero."""
    noise = eigenvalues.shape[-1] * EPSILON * eigenvalues[..., -1:]
    return np.where(eigenvalues > noise, eigenvalues, 0)


def _require_regular(variances: Floats) -> None:
    if not variances.min() > EPSILON * max(1, variances.max()):
        raise SingularError


def starting_partitions(
    X: Floats, cluster_counts: Sequence[int], rng: np.random.Generator
) -> dict[int, Integers]:
    """Labels for each K. Rows left out of the tree of a large data set have the label -1."""
    n, d = X.shape
    if d == 1:
        ranks = X[:, 0].argsort(kind="stable").argsort()
        return {K: ranks * K // n for K in cluster_counts}
    rows = (
        np.sort(rng.choice(n, MAX_TREE_ROWS, replace=False)) if n > MAX_TREE_ROWS else np.arange(n)
    )
    centred = X[rows] - X[rows].mean(axis=0)
    deviations = centred.std(axis=0, ddof=1)
    U, L, _ = np.linalg.svd(centred / np.where(deviations, deviations, 1), full_matrices=False)
    cuts = _ward_cuts if n <= d else _model_based_cuts
    partitions = {}
    for K, labels in cuts(U * np.sqrt(L), cluster_counts):
        partitions[K] = np.full(n, -1)
        partitions[K][rows] = labels
    return partitions


def _ward_cuts(Z: Floats, cluster_counts: Sequence[int]) -> Iterator[tuple[int, Integers]]:
    tree = hierarchy.ward(pdist(Z))
    for K in cluster_counts:
        yield K, hierarchy.cut_tree(tree, [K]).ravel().astype(np.intp)


def _model_based_cuts(Z: Floats, cluster_counts: Sequence[int]) -> Iterator[tuple[int, Integers]]:
    groups = _Groups(Z)
    for K in range(len(Z) - 1, min(cluster_counts) - 1, -1):
        groups.merge(*groups.cheapest_pair())
        if K in cluster_counts:
            yield K, np.unique(groups.labels, return_inverse=True)[1]


class _Groups:
    """Greedy merging by sum_k n_k log[det(C_k/n_k) + (tr C_k + h)/n_k], with C_k the scatter.

    SciPy has no such criterion. The cost of a pair is kept in the row of its younger group, so a
    merge rewrites one row and can only raise the minimum of the others.
    """

    def __init__(self, Z: Floats) -> None:
        n, d = Z.shape
        self.labels = np.arange(n)
        self.sizes = np.ones(n)
        self.means = Z.copy()
        self.traces = np.zeros(n)
        self.alive = np.ones(n, dtype=bool)
        norms = (Z**2).sum(axis=1)
        self.h = norms.sum() / (n * d)
        # A determinant is at most the mean variance to the power d. Beyond a few dimensions that
        # vanishes beside the trace, and the d x d matrices need not be kept.
        mean_variance = min(norms.max(), norms.sum() / (d + 1)) / d
        negligible = (d - 1) * np.log(mean_variance) < np.log(d * np.finfo(float).eps)
        self.scatter = None if negligible else np.zeros((n, d, d))

        # Squared distances between the groups' means, updated at each merge.
        self.distances = np.maximum(norms[:, None] + norms - 2 * Z @ Z.T, 0)
        self.terms = self._term(self.sizes, self.traces, 0.0)
        self.costs = self._term(np.array(2.0), self.distances / 2, 0.0) - 2 * self.terms[0]
        self.costs[np.triu_indices(n)] = np.inf
        self.lower_bounds = self.costs.min(axis=1)

    def cheapest_pair(self) -> tuple[int, int]:
        while True:
            a = int(self.lower_bounds.argmin())
            b = int(self.costs[a].argmin())
            if self.costs[a, b] <= self.lower_bounds[a]:
                return a, b
            self.lower_bounds[a] = self.costs[a, b]

    def merge(self, a: int, b: int) -> None:
        sizes, distances = self.sizes, self.distances
        share = sizes[b] / (sizes[a] + sizes[b])
        apart = distances[a, b]
        self.terms[a] += self.terms[b] + self.costs[a, b]
        self.traces[a] += self.traces[b] + sizes[a] * share * apart
        if self.scatter is not None:
            step = self.means[b] - self.means[a]
            self.scatter[a] += self.scatter[b] + sizes[a] * share * np.outer(step, step)
            self.means[a] += share * step
        distances[a] = distances[:, a] = np.maximum(
            (1 - share) * (distances[a] - share * apart) + share * distances[b], 0
        )
        sizes[a] += sizes[b]
        self.labels[self.labels == b] = a
        self.alive[b] = False

        self.costs[a] = self.costs[:, a] = self.costs[:, b] = np.inf
        others = np.flatnonzero(self.alive)
        others = others[others != a]
        self.costs[a, others] = self._merged_terms(a, others) - self.terms[a] - self.terms[others]
        self.lower_bounds[a], self.lower_bounds[b] = self.costs[a].min(), np.inf

    def _merged_terms(self, a: int, others: Integers) -> Floats:
        sizes = self.sizes[a] + self.sizes[others]
        weights = self.sizes[a] * self.sizes[others] / sizes
        traces = self.traces[a] + self.traces[others] + weights * self.distances[a, others]
        determinants = np.zeros(len(others))
        if self.scatter is not None:
            full = np.flatnonzero(sizes > self.means.shape[1])  # smaller groups are singular
            steps = self.means[others[full]] - self.means[a]
            C = (weights[full, None] * steps)[:, :, None] * steps[:, None]
            C += self.scatter[others[full]] + self.scatter[a]
            determinants[full] = np.maximum(np.linalg.det(C / sizes[full, None, None]), 0)
        return self._term(sizes, traces, determinants)

    def _term(self, sizes: Floats, traces: Floats, determinants: Floats | float) -> Floats:
        """A group's part of the criterion."""
        term: Floats = sizes * np.log(determinants + (traces + self.h) / sizes)
        return term


class Mixture(NamedTuple):
    family: str
    K: int
    bic: float  # 2 log-likelihood - parameters x log n; higher is better
    labels: Integers
    uncertainty: float  # the sum over samples of 1 - their largest membership probability


def search_mixtures(
    X: Floats, cluster_counts: Sequence[int], families: Sequence[str], rng: np.random.Generator
) -> list[Mixture]:
    """Every fit that is not singular, best first."""
    n, d = X.shape
    if d == 1:  # only the volume is left to vary
        families = sorted({family[0] + "II" for family in families})
    elif n <= d:
        families = [family for family in families if family in DIAGONAL]
    fits = []
    for K, labels in sorted(starting_partitions(X, cluster_counts, rng).items()):
        for family in families:
            with suppress(SingularError):
                fits.append(run_em(X, labels, K, family))
    return sorted(fits, key=lambda fit: -fit.bic)


class DiagonalSteps:
    """The M-step for centred X, from products with [X X²] and no K x d x n array."""

    def __init__(self, X: Floats, family: str) -> None:
        self.powers, self.family = np.concatenate([X.T, X.T**2]), family

    def update(self, t: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """The variances, and each sample's squared Mahalanobis distance from each mean."""
        moments, d = t @ self.powers.T, len(self.powers) // 2
        sums, squares = moments[:, :d], moments[:, d:]
        means = sums / sizes[:, None]
        scatter = squares - sums * means
        scatter[scatter < ROUNDING * squares] = 0  # a collapsed cluster must show as singular
        variances, _ = estimate_covariances(self.family, scatter, sizes, None)
        slopes = means / variances
        distances = np.concatenate([-2 * slopes, 1 / variances], axis=1) @ self.powers
        return variances, distances + (slopes * means).sum(axis=1, keepdims=True)


class FullSteps:
    """The same for a family with axes of its own, each estimate of which starts the next."""

    def __init__(self, X: Floats, family: str) -> None:
        self.columns, self.family = np.ascontiguousarray(X.T), family
        self.axes: Floats | None = None

    def update(self, t: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        means = (t @ self.columns.T / sizes[:, None])[:, :, None]
        residuals = self.columns - means
        scatter = (residuals * t[:, None]) @ residuals.mT
        variances, self.axes = estimate_covariances(self.family, scatter, sizes, self.axes)
        assert self.axes is not None
        # Shared axes turn the data once, not once for each cluster.
        np.subtract(self.axes.mT @ self.columns, self.axes.mT @ means, out=residuals)
        return variances, (1 / variances[:, None] @ np.square(residuals, out=residuals))[:, 0]


def run_em(X: Floats, labels: Integers, K: int, family: str) -> Mixture:
    n, d = X.shape
    t = (labels == np.arange(K)[:, None]).astype(np.float64)
    steps = DiagonalSteps(X, family) if family in DIAGONAL else FullSteps(X, family)
    loglik = -np.inf
    for _ in range(MAX_ITERATIONS):
        sizes = t.sum(axis=1)
        if sizes.min() < EPSILON**0.5:
            raise SingularError
        variances, distances = steps.update(t, sizes)
        constants = np.log(sizes / sizes.sum()) - np.log(2 * np.pi * variances).sum(axis=1) / 2
        t, total = memberships(constants[:, None] - 0.5 * distances)
        previous, loglik = loglik, float(total)
        if abs(loglik - previous) < TOLERANCE * (1 + abs(loglik)):
            break
    parameters = K - 1 + K * d + n_parameters(family, K, d)
    bic = float(2 * loglik - parameters * np.log(n))
    return Mixture(family, K, bic, t.argmax(axis=0), float((1 - t.max(axis=0)).sum()))


def fit(
    X: Floats, seed: int, *, max_clusters: int = 9, families: Sequence[str] = FAMILIES
) -> Clustering:
    """Cluster on all variables, then on five subsets of them; keep the least uncertain fit."""
    X, varies = shared.varying_columns(X)
    check_integer("max_clusters", max_clusters, 2)
    if isinstance(families, str) or not families or not set(families) <= set(FAMILIES):
        raise ValueError(f"families must be a list drawn from {list(FAMILIES)}, not {families!r}")
    n, p = X.shape
    if n <= p and not set(families) & set(DIAGONAL):
        raise ValueError(f"{n} samples of {p} variables need one of the families {list(DIAGONAL)}")
    X = X / X.std(axis=0, ddof=1)
    rng = np.random.default_rng(seed)

    counts = range(1, min(max_clusters, n - 1) + 1)
    fits = search_mixtures(X, counts, families, rng)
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
        fits = search_mixtures(X[:, subset], counts, families, rng)
        if fits and fits[0].K > 1 and fits[0].uncertainty < best.uncertainty:
            best, columns, chosen_power = fits[0], subset, power
    return Clustering(
        best.labels,
        shared.among_all(np.isin(np.arange(p), columns), varies),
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
