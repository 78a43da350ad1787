"""Bring a new cohort to the scale of the first, and ask whether the clusters are there too."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri
from sklearn.utils.extmath import randomized_svd

from vbvarsel._helpers.arrays import Floats, Integers, check_integer, random_generator
from vbvarsel._helpers.samples import drawn_per_patient, patient_codes
from vbvarsel.analysis.moments import Moments, as_frame, categorical, checked, columns_of, one_each
from vbvarsel.analysis.normalisation import own_levels, quantiles_of, values_at
from vbvarsel.analysis.separation import gap_test
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.linear_algebra import leading_axes, unit_length
from vbvarsel.auto.proposals import cluster_sums

MIN_QUANTILES, MAX_QUANTILES, QUANTILE_CELLS = 20, 100, 2**20  # fewer for many variables
CENTROID_VARIABLES = 500
PATTERN_VARIABLES, PATTERN_COMPONENTS = 2000, 50
OWN_CLUSTERS = 5  # the new cohort is cut into 2 to this many, or to one more than the first had
COMPONENTS = 10
MAX_SAMPLES = 2000
MIN_SAMPLES = 10


@dataclass(frozen=True)
class Scale:
    """The distribution of each variable in the first cohort.

    `quantiles` has a row for each evenly spaced probability, and a column for each of `variables`.
    """

    variables: list[Any]
    quantiles: Floats

    def rescale(self, data: ArrayLike | pd.DataFrame) -> pd.DataFrame:
        """Replace each value by the first cohort's value at the same quantile.

        This assumes that the new cohort has a similar mix of clusters. A variable that is absent
        or constant there becomes NaN. Categories stay as they are.
        """
        X = columns_of(data, self.variables)
        mapped = values_at(own_levels(X), self.quantiles)
        mapped[:, ~(np.fmin.reduce(X) < np.fmax.reduce(X))] = np.nan
        frame = as_frame(data)
        numbers = pd.DataFrame(mapped, index=frame.index, columns=self.variables)
        if not (kept := categorical(frame)):
            return numbers
        return pd.concat([numbers, frame[kept]], axis=1)


def learn_scale(data: ArrayLike | pd.DataFrame) -> Scale:
    """Learn the distribution of each variable, to map another cohort onto it by ranks.

    Parameters
    ----------
    data
        Samples x variables of the first cohort.
    """
    frame = as_frame(data)
    if names := categorical(frame):
        frame = frame.drop(columns=names)
    levels = int(np.clip(QUANTILE_CELLS // max(frame.shape[1], 1), MIN_QUANTILES, MAX_QUANTILES))
    quantiles = quantiles_of(frame.to_numpy(), levels)
    return Scale(frame.columns.tolist(), quantiles)


@dataclass(frozen=True)
class Pattern:
    """The clusters' centres on standardised variables that were chosen without the clusters.

    The centre of a random group has the samples' correlation matrix. That matrix is kept as
    `loadings` (components x variables) and the `rest` of each variance. Drawing from it replaces
    shuffling the labels, so no sample need be stored.
    """

    variables: list[Any]
    spread: Floats
    sizes: Integers
    centres: Floats
    loadings: Floats
    rest: Floats

    @classmethod
    def of(cls, frame: pd.DataFrame, groups: Integers, variance: Floats) -> "Pattern":
        n_kept = min(PATTERN_VARIABLES, np.count_nonzero(variance))
        columns = np.sort(np.argsort(-variance, kind="stable")[:n_kept])
        z = _standardised(frame.iloc[:, columns].to_numpy(np.float64))
        centres, scaled = _centres(z, groups), (z / np.sqrt(len(z))).astype(np.float32)
        axes = leading_axes(scaled, PATTERN_COMPONENTS)
        loadings = (axes * np.linalg.norm(scaled @ axes, axis=0)).T
        rest = (np.square(scaled).sum(axis=0) - np.square(loadings).sum(axis=0)).clip(0)
        names, spread = frame.columns[columns].tolist(), np.sqrt(variance[columns])
        return cls(names, spread, np.bincount(groups), centres, loadings, rest)

    def shuffled(self, rng: np.random.Generator) -> Floats:
        """The centres of random groups of the same sizes."""
        K, (d, J) = len(self.sizes), self.loadings.shape
        draws = rng.standard_normal((K, d)) @ self.loadings
        draws += rng.standard_normal((K, J)) * np.sqrt(self.rest)
        draws /= np.sqrt(self.sizes)[:, None]
        return np.asarray(draws - self.sizes @ draws / self.sizes.sum())


@dataclass(frozen=True)
class Centroids:
    """The clusters' means in the first cohort, for `assess_replication`.

    `centres` is `clusters` x `variables`, in standard deviations (`spread`) from the cohort's
    `mean`. Centroids saved by release 1.2.0 or earlier have no `pattern`, which the test of
    recurrence needs.
    """

    variables: list[Any]
    clusters: Integers
    mean: Floats
    spread: Floats
    centres: Floats
    pattern: Pattern | None = None


def find_centroids(data: ArrayLike | pd.DataFrame, clusters: ArrayLike) -> Centroids:
    """The clusters' means on the variables that set them apart most, for `assess_replication`.

    Parameters
    ----------
    data
        Samples x variables.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    frame, labels = checked(data, clusters)
    names, groups = np.unique(labels, return_inverse=True)
    moments = Moments.of(frame.to_numpy(), groups, len(names))
    best = moments.take(columns := moments.best(CENTROID_VARIABLES))
    spread = np.sqrt(best.variance)
    centres = (best.means - best.mean) / spread
    pattern = Pattern.of(frame, groups, moments.variance)
    return Centroids(frame.columns[columns].tolist(), names, best.mean, spread, centres, pattern)


def assess_replication(
    centroids: Centroids,
    data: ArrayLike | pd.DataFrame,
    *,
    rescale: bool = False,
    n_rotations: int = 199,
    random_state: Any = 0,
    patients: Any = None,
    clusters: ArrayLike | None = None,
) -> pd.DataFrame:
    """Whether each cluster's pattern, and its gap, recur in a new cohort. The last row is `all`.

    The new cohort is clustered on its own. A cluster's `correlation` is that of its centre with
    the most similar centre there, over the shared variables, standardised within each cohort.
    `pattern_p_value` is how often a random group of the first cohort would do as well. It does not
    require a gap, so a gradient or a technical pattern can pass.

    `gap_p_value` is the largest p-value of `gap_test` between the cluster's new samples and those
    of any other. Its `in_group_proportion` is the share of the samples nearest to its centroid
    whose nearest neighbour is also nearest to that centroid. Slices of a single Gaussian score well
    on that, so `expected` and `p_value` come from random rotations, which keep the covariance.

    Parameters
    ----------
    centroids
        The first cohort's centroids, from `find_centroids`.
    data
        The new samples x variables, which are found by name.
    rescale
        Set this if the new cohort is from another platform, and give its data as they were
        measured. They are turned into normal scores, since mapping them to the first cohort's
        distributions would copy that cohort's gaps.
    n_rotations
        The number of draws from each null distribution. The smallest p-value is 1 / (n_rotations +
        1).
    random_state
        Seeds those draws.
    patients
        Each new sample's patient. Only one sample of each is tested, drawn at random, and
        `n_tested` counts those.
    clusters
        Each new sample's cluster, for `size` and the gaps. By default, its nearest centroid's.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> rng, clusters = np.random.default_rng(0), np.repeat([1, 2], 30)
    >>> data = pd.DataFrame(rng.normal(size=(60, 8))).add_prefix("g")
    >>> data["g0"] += 8 * (clusters == 1)
    >>> table = assess_replication(find_centroids(data[::2], clusters[::2]), data[1::2])
    >>> table["size"].to_dict()
    {1: 16, 2: 14, 'all': 30}
    """
    check_integer("n_rotations", n_rotations, 1)
    X, rng = columns_of(data, centroids.variables), random_generator(random_state)
    z = ndtri(own_levels(X)) if rescale else (X - centroids.mean) / centroids.spread
    seen = ~np.isnan(z)
    rows, present = np.flatnonzero(seen.any(axis=1)), seen.any(axis=0)
    codes = patient_codes(patients, data)
    assigned = None
    if clusters is not None:
        assigned = pd.Index(centroids.clusters).get_indexer(pd.Index(one_each(clusters, data)))
        rows = rows[assigned[rows] >= 0]
    rows = drawn_per_patient(rows, codes, rng)
    if len(rows) < MIN_SAMPLES:
        units = "samples" if codes is None else "patients"
        raise ValueError(f"Replication needs {MIN_SAMPLES} {units} with values, not {len(rows)}.")
    if len(rows) > MAX_SAMPLES:
        rows = np.sort(rng.choice(rows, MAX_SAMPLES, replace=False))
    X, z, centres = X[rows][:, present], z[rows][:, present], centroids.centres[:, present]
    mean = np.nanmean(z, axis=0)
    u, s, axes = randomized_svd(
        np.nan_to_num(z - mean), min(COMPONENTS, len(z) - 1, z.shape[1]), random_state=0
    )
    # The centres in the components' space, with a last coordinate for their distance from it.
    along = (centres - mean) @ axes.T
    beside = np.linalg.norm(centres - mean - along @ axes, axis=1)
    targets = np.column_stack([along, beside])

    sizes, observed = _in_group(u * s, targets)
    null = np.array([_in_group(_rotated(u, rng) * s, targets)[1] for _ in range(n_rotations)])
    table: dict[str, Any] = {
        "size": sizes,
        "in_group_proportion": np.where(sizes > 0, observed, np.nan),
        "expected": null.mean(axis=0),
        "p_value": (1 + (null >= observed).sum(axis=0)) / (1 + n_rotations),
    }
    if assigned is None:
        tested = _nearest(u * s, targets)
    else:
        tested = assigned[rows]
        counts = np.bincount(assigned[assigned >= 0], minlength=len(targets))
        table["size"] = np.append(counts, counts.sum())
    correlation = table["pattern_p_value"] = np.full(len(targets) + 1, np.nan)
    if (pattern := centroids.pattern) is not None:
        values = columns_of(as_frame(data).iloc[rows], pattern.variables)
        values = ndtri(own_levels(values)) * pattern.spread if rescale else values
        correlation, table["pattern_p_value"] = _recurrence(pattern, values, n_rotations, rng)
    gaps = gap_test(X, tested).max().reindex(range(len(targets)))
    table |= {"gap_p_value": np.append(gaps, gaps.max()), "correlation": correlation}
    table["n_tested"] = np.append(np.bincount(tested, minlength=len(targets)), len(tested))
    return pd.DataFrame(table, pd.Index([*centroids.clusters.tolist(), "all"], name="cluster"))


def faded_clusters(centroids: Centroids, rescaled: pd.DataFrame) -> list[int]:
    """The clusters whose strongest markers hardly vary together in a rescaled cohort.

    Rescaling gives every variable its old spread, and so every cluster its old share of samples.
    But markers move together only if the cohort has samples both in and outside their cluster.
    """
    z = (columns_of(rescaled, centroids.variables) - centroids.mean) / centroids.spread
    centres = centroids.centres * ~np.isnan(z).all(axis=0)
    # The first cohort's shares are those that average its centres to 0.
    balance = np.vstack([centroids.centres.T, np.ones(len(centres))])
    shares = np.linalg.lstsq(balance, np.eye(len(balance))[-1])[0]
    weights = centres * (np.abs(centres) >= np.abs(centres).max(axis=1, keepdims=True) / 2)
    between_then = shares @ (centres @ weights.T) ** 2
    total_now = (np.nan_to_num(z) @ weights.T).var(axis=0)
    return [int(k) for k in centroids.clusters[total_now < between_then / 2]]


def _recurrence(
    pattern: Pattern, X: Floats, n_draws: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each cluster's best correlation with a cluster of X, then their mean; and the p-values."""
    K, shared = len(pattern.sizes), np.fmin.reduce(X) < np.fmax.reduce(X)
    if shared.sum() < 3:
        return np.full(K + 1, np.nan), np.full(K + 1, np.nan)
    X = X[:, shared]
    path = AutoVBVarSel(n_rotations=0).outline(X, path_up_to=max(OWN_CLUSTERS, K + 1)).path
    z = _standardised(X)
    theirs = [_centres(z, labels) for k, labels in path.items() if k > 1]
    found = _as_directions(np.vstack(theirs or [np.zeros(X.shape[1])]))

    def best(centres: Floats) -> Floats:
        each = (_as_directions(centres[:, shared]) @ found.T).max(axis=1)
        return np.append(each, each.mean())

    observed = best(pattern.centres)
    null = np.array([best(pattern.shuffled(rng)) for _ in range(n_draws)])
    return observed, (1 + (null >= observed).sum(axis=0)) / (1 + n_draws)


def _standardised(X: Floats) -> Floats:
    return np.asarray(np.nan_to_num((X - np.nanmean(X, axis=0)) / np.nanstd(X, axis=0)))


def _centres(z: Floats, groups: Integers) -> Floats:
    sums, sizes = cluster_sums(z, groups)
    return np.asarray(sums / np.maximum(sizes, 1)[:, None])


def _as_directions(centres: Floats) -> Floats:
    """Centred and at length 1, so that the dot product of two is their correlation."""
    return unit_length(centres - centres.mean(axis=1, keepdims=True))


def _nearest(points: Floats, targets: Floats) -> Integers:
    return np.asarray(((targets**2).sum(axis=1) / 2 - points @ targets[:, :-1].T).argmin(axis=1))


def _rotated(u: Floats, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal(u.shape)
    q, r = np.linalg.qr(noise - noise.mean(axis=0))
    return np.asarray(q * np.sign(np.diag(r)))


def _in_group(points: Floats, targets: Floats) -> tuple[Integers, Floats]:
    """The size and in-group proportion of each cluster, and then their mean for all."""
    labels = _nearest(points, targets)
    nearness = points @ points.T
    nearness -= np.diag(nearness).copy() / 2
    np.fill_diagonal(nearness, -np.inf)
    together = labels[nearness.argmax(axis=1)] == labels
    sizes = np.bincount(labels, minlength=len(targets))
    shares = np.bincount(labels, together, len(targets)) / np.maximum(sizes, 1)
    return np.append(sizes, len(points)), np.append(shares, shares.mean())
