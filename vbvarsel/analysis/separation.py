"""Whether neighbouring clusters have a gap between them, or only a boundary."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from vbvarsel.analysis.moments import Moments, checked, folds
from vbvarsel.arrays import Floats, Integers
from vbvarsel.checks import random_generator

MAX_VARIABLES = 500
MIN_SIZE = 3  # of a cluster, so that others can place a sample that is held out


def measure_separation(
    data: ArrayLike | pd.DataFrame, clusters: ArrayLike, *, random_state: Any = 0
) -> pd.DataFrame:
    """The samples of each pair of neighbouring clusters, along the direction between the two.

    Neighbours are joined in the shortest tree over the clusters' means; the closest pair comes
    first. A sample's `position` is on a direction, and a choice of variables, fitted without it,
    on which the other samples of `first` have their mean at -1 and those of `second` at 1.
    """
    frame, labels = checked(data, clusters)
    names, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    X, rng = frame.to_numpy(), random_generator(random_state)
    tables = []
    for a, b in _neighbours(Moments.of(X, groups, len(names)), np.flatnonzero(sizes >= MIN_SIZE)):
        rows = np.flatnonzero((groups == a) | (groups == b))
        position = _positions(X, np.select([groups == a, groups == b], [0, 1], -1), rng)[rows]
        table = {
            "first": names[a],
            "second": names[b],
            "cluster": labels[rows],
            "position": position,
        }
        tables.append(pd.DataFrame(table, frame.index[rows].rename("sample")))
    if not tables:
        return pd.DataFrame(columns=["first", "second", "cluster", "position"])
    return pd.concat(tables).dropna()


def _neighbours(moments: Moments, among: Integers) -> list[tuple[int, int]]:
    if len(among) < 2:
        return []
    best = moments.take(moments.best(MAX_VARIABLES))
    distances = squareform(1 + pdist(best.means[among] / np.sqrt(best.within)))
    tree = minimum_spanning_tree(distances).tocoo()
    pairs = np.sort(among[np.c_[tree.row, tree.col]], axis=1)[np.argsort(tree.data, kind="stable")]
    return [(int(a), int(b)) for a, b in pairs]


def _positions(X: Floats, side: Integers, rng: np.random.Generator) -> Floats:
    """`side` is 0 or 1 in the two clusters, and -1 elsewhere."""
    moments, positions = Moments.of(X, side, 2), np.full(len(X), np.nan)
    rows = np.flatnonzero(side >= 0)
    for fold in folds(side[rows], rng):
        held_out = np.isin(np.arange(len(X)), rows[fold])
        others = moments.without(X, side, held_out)
        best = others.take(columns := others.best(MAX_VARIABLES))
        half, middle = (best.means[1] - best.means[0]) / 2, best.means.mean(axis=0)
        values = X[np.ix_(held_out, columns)] - middle
        direction = half / best.within
        length = ~np.isnan(values) @ (direction * half)
        positions[held_out] = (
            np.nan_to_num(values) @ direction / np.where(length > 0, length, np.nan)
        )
    return positions
