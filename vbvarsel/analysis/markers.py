"""The variables that tell each cluster from the rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import Moments, categorical, checked, indicators
from vbvarsel.auto.linear_algebra import column_chunks

MARKERS_PER_CLUSTER = 50
MIN_EFFECT = 0.5
COLUMNS = ["cluster", "variable", "direction", "effect", "mean_in_cluster", "mean_elsewhere"]


def find_markers(selected: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """Per cluster, the selected variables with the largest Cohen's d against all other samples.

    A categorical variable is compared by the frequency of a category, given in `category`.
    There are no p-values: the clusters were made from these same values, so they would mislead.

    Parameters
    ----------
    selected
        Samples x the variables to choose from, usually those that the fit selected.
    clusters
        Each sample's cluster. A Series is matched to the data by id.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> rng, clusters = np.random.default_rng(0), np.repeat([1, 2], 30)
    >>> data = pd.DataFrame(rng.normal(size=(60, 8))).add_prefix("g")
    >>> data["g0"] += 8 * (clusters == 1)
    >>> find_markers(data, clusters).iloc[0][["variable", "direction"]].tolist()
    ['g0', 'up']
    """
    numbers, labels = checked(selected, clusters)
    rows = []
    for cluster, effect, means in _against_the_rest(numbers, labels):
        strong = np.flatnonzero(np.abs(effect) >= MIN_EFFECT)
        for j in strong[np.argsort(-np.abs(effect[strong]), kind="stable")][:MARKERS_PER_CLUSTER]:
            direction = "up" if effect[j] > 0 else "down"
            rows.append((cluster, numbers.columns[j], direction, effect[j], *means[:, j]))
    table = pd.DataFrame(rows, columns=COLUMNS)
    if sources := indicators(selected):
        pairs = [sources.get(name, (name, None)) for name in table["variable"]]
        table[["variable", "category"]] = pd.DataFrame(pairs, columns=["variable", "category"])
        shares = table["category"].notna(), COLUMNS[-2:]
        table.loc[shares] = table.loc[shares].round(12) + 0.0
    return table


def cluster_effects(data: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """Variables x clusters: Cohen's d of each cluster against all other samples.

    It is NaN where under half of the cluster has a value. A category has a row of its own.

    Parameters
    ----------
    data
        Samples x variables.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    numbers, labels = checked(data, clusters)
    effects = {cluster: effect for cluster, effect, _ in _against_the_rest(numbers, labels)}
    return pd.DataFrame(effects, numbers.columns.rename("variable"))


def _against_the_rest(
    numbers: pd.DataFrame, labels: Integers
) -> Iterator[tuple[Any, Floats, Floats]]:
    """Each cluster, its Cohen's d in every variable, and the means inside and outside it."""
    names, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    moments = Moments.of(numbers.to_numpy(), groups, len(names))
    n, total, squares = (x.sum(axis=0) for x in (moments.counts, moments.sums, moments.squares))
    for cluster, size, n_in, total_in in zip(
        names, sizes, moments.counts, moments.sums, strict=True
    ):
        with np.errstate(divide="ignore", invalid="ignore"):
            mean_in, mean_out = total_in / n_in, (total - total_in) / (n - n_in)
            within = squares - n_in * mean_in**2 - (n - n_in) * mean_out**2
            # The floor keeps the effect finite for a variable that is constant on both sides.
            spread = np.sqrt(np.maximum(within, 1e-6 * squares) / np.maximum(n - 2, 1))
            effect = (mean_in - mean_out) / spread
        usable = (n_in < n) & (2 * n_in >= size)  # not from a few observed members
        means = moments.origin + np.array([mean_in, mean_out])
        yield cluster, np.where(usable, effect, np.nan), means


def variance_explained(data: pd.DataFrame, clusters: ArrayLike) -> "pd.Series[float]":
    """The share of each variable's variance that lies between the clusters.

    For a categorical variable, it is summed over its categories (Goodman and Kruskal's tau).

    Parameters
    ----------
    data
        Samples x variables.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    numbers, labels = checked(data, clusters)
    names, groups = np.unique(labels, return_inverse=True)
    moments = Moments.of(numbers.to_numpy(), groups, len(names))
    between = (moments.sums**2 / np.maximum(moments.counts, 1)).sum(axis=0)
    sums = pd.DataFrame({"between": between, "all": moments.squares.sum(axis=0)}, numbers.columns)
    if categorical(data):
        variable_of = {column: name for column, (name, _) in indicators(data).items()}
        sums = sums.rename(index=variable_of).groupby(level=0).sum().reindex(data.columns)
    return (sums["between"] / sums["all"]).round(12)


def cluster_similarity(selected: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """Samples x clusters: how much each sample resembles each cluster, from -1 to 1.

    It is the cosine between the sample and the cluster's mean, on standardised variables. A sample
    is left out of its own cluster's mean, and its missing values do not count.

    Parameters
    ----------
    selected
        Samples x variables, usually those that the fit selected.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    numbers, labels = checked(selected, clusters)
    names, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    members = groups[:, None] == np.arange(len(names))
    products, squares = np.zeros((2, *members.shape))
    lengths = np.zeros((len(numbers), 1))
    for columns in column_chunks(numbers.shape[1], len(numbers)):
        block = numbers.iloc[:, columns]
        z = ((block - block.mean()) / block.std()).to_numpy(np.float64)
        seen, z = np.isfinite(z), np.nan_to_num(z, posinf=0, neginf=0)
        sums = z.T @ members
        products, squares = products + z @ sums, squares + seen @ sums**2
        lengths += np.square(z).sum(axis=1, keepdims=True)
    squares -= members * (2 * products - lengths)
    products -= members * lengths
    is_known = (sizes > members) & (squares > 1e-9) & (lengths > 0)
    cosine = products / np.sqrt(np.where(is_known, squares * lengths, np.nan))
    return pd.DataFrame(cosine.clip(-1, 1), numbers.index, names)


def category_frequencies(data: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """For each category of each categorical variable, its share of each cluster's known values.

    Parameters
    ----------
    data
        Samples x variables. Only columns of dtype category or bool are used.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    data = data[categorical(data)]
    numbers, labels = checked(data, clusters)
    table = numbers.groupby(labels).mean().T
    table.index = pd.MultiIndex.from_tuples(
        indicators(data).values(), names=["variable", "category"]
    )
    return table


def leading_markers(markers: pd.DataFrame, ranked: "pd.Index[str]", count: int) -> list[str]:
    """The best markers of each cluster in turn, each next to the others of its cluster.

    They are taken from the `ranked` variables, which also fill the places that are left.
    """
    markers = markers[markers["variable"].isin(ranked)]
    turns = markers.groupby("cluster").cumcount().sort_values(kind="stable")
    markers = markers.loc[turns.index].drop_duplicates("variable").head(count)
    markers = markers.sort_values(["cluster", "direction"], ascending=[True, False], kind="stable")
    return list(dict.fromkeys([*markers["variable"], *ranked[:count]]))[:count]
