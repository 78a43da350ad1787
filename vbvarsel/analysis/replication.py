"""Bring a new cohort to the scale of the first, and ask whether the clusters are there too."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri
from sklearn.utils.extmath import randomized_svd

from vbvarsel.analysis.categories import categorical
from vbvarsel.analysis.moments import Moments, as_frame, checked, columns_of
from vbvarsel.analysis.ranks import own_levels, quantiles_of, values_at
from vbvarsel.arrays import Floats, Integers
from vbvarsel.checks import check_integer, random_generator

MIN_QUANTILES, MAX_QUANTILES, QUANTILE_CELLS = 20, 100, 2**20  # fewer for many variables
CENTROID_VARIABLES = 500
COMPONENTS = 10
MAX_SAMPLES = 2000
MIN_SAMPLES = 10


@dataclass(frozen=True)
class Scale:
    """The distribution of each variable in the first cohort: `quantiles` is levels x variables."""

    variables: list[Any]
    quantiles: Floats

    def rescale(self, data: ArrayLike | pd.DataFrame) -> pd.DataFrame:
        """Give each value what stood at its rank in the first cohort.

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
    """Remember the distribution of each variable, to map another cohort onto it by ranks."""
    frame = as_frame(data)
    if names := categorical(frame):
        frame = frame.drop(columns=names)
    levels = int(np.clip(QUANTILE_CELLS // max(frame.shape[1], 1), MIN_QUANTILES, MAX_QUANTILES))
    quantiles = quantiles_of(frame.to_numpy(), levels)
    return Scale(frame.columns.tolist(), quantiles)


@dataclass(frozen=True)
class Centroids:
    """Clusters x variables, in standard deviations (`spread`) from the cohort's `mean`."""

    variables: list[Any]
    clusters: Integers
    mean: Floats
    spread: Floats
    centres: Floats


def find_centroids(data: ArrayLike | pd.DataFrame, clusters: ArrayLike) -> Centroids:
    """On the variables that set the clusters apart most."""
    frame, labels = checked(data, clusters)
    names, groups = np.unique(labels, return_inverse=True)
    moments = Moments.of(frame.to_numpy(), groups, len(names))
    best = moments.take(columns := moments.best(CENTROID_VARIABLES))
    spread = np.sqrt(best.variance)
    centres = (best.means - best.mean) / spread
    return Centroids(frame.columns[columns].tolist(), names, best.mean, spread, centres)


def assess_replication(
    centroids: Centroids,
    data: ArrayLike | pd.DataFrame,
    *,
    rescale: bool = False,
    n_rotations: int = 199,
    random_state: Any = 0,
) -> pd.DataFrame:
    """Whether each cluster is a group of its own in a new cohort. The last row is for `all`.

    The new samples go to their nearest centroid. A cluster's `in_group_proportion` is the share of
    its samples whose nearest neighbour went there too. Slices of one cloud score well on that, so
    `expected` and `p_value` come from random rotations of the samples, which keep the covariance.
    Permuting each variable would not, and any correlated cohort would then pass.

    With `rescale`, give the data as they were measured: they are turned into normal scores, since
    taking on the first cohort's distributions would carry its gaps over.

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
    z, centres = z[seen.any(axis=1)][:, seen.any(axis=0)], centroids.centres[:, seen.any(axis=0)]
    if len(z) < MIN_SAMPLES:
        raise ValueError(f"Replication needs {MIN_SAMPLES} samples with values, not {len(z)}.")
    if len(z) > MAX_SAMPLES:
        z = z[np.sort(rng.choice(len(z), MAX_SAMPLES, replace=False))]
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
    table = {
        "size": sizes,
        "in_group_proportion": np.where(sizes > 0, observed, np.nan),
        "expected": null.mean(axis=0),
        "p_value": (1 + (null >= observed).sum(axis=0)) / (1 + n_rotations),
    }
    return pd.DataFrame(table, pd.Index([*centroids.clusters.tolist(), "all"], name="cluster"))


def _rotated(u: Floats, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal(u.shape)
    q, r = np.linalg.qr(noise - noise.mean(axis=0))
    return np.asarray(q * np.sign(np.diag(r)))


def _in_group(points: Floats, targets: Floats) -> tuple[Integers, Floats]:
    """The size and in-group proportion of each cluster, and then their mean for all."""
    labels = ((targets**2).sum(axis=1) / 2 - points @ targets[:, :-1].T).argmin(axis=1)
    nearness = points @ points.T
    nearness -= np.diag(nearness).copy() / 2
    np.fill_diagonal(nearness, -np.inf)
    together = labels[nearness.argmax(axis=1)] == labels
    sizes = np.bincount(labels, minlength=len(targets))
    shares = np.bincount(labels, together, len(targets)) / np.maximum(sizes, 1)
    return np.append(sizes, len(points)), np.append(shares, shares.mean())
