"""Whether clusters have a gap between them, or only a boundary."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from vbvarsel.analysis.moments import one_each
from vbvarsel.arrays import Integers
from vbvarsel.auto.gaps import GapTest
from vbvarsel.auto.inputs import check_table
from vbvarsel.auto.reading import Reading
from vbvarsel.patients import patient_codes

MIN_SIZE = 3  # of a cluster, so that others can place a sample that is held out


def gap_test(
    data: ArrayLike | pd.DataFrame,
    clusters: ArrayLike,
    *,
    units: str | Mapping[str, str] = "auto",
    layers: Any = None,
    patients: Any = None,
) -> pd.DataFrame:
    """The p-value of "no gap" for each pair of clusters, whichever method made them.

    This is the test behind `AutoVBVarSel.gaps_`. A cluster of under six samples gets 1.

    Parameters
    ----------
    data, clusters
        Samples x variables, and each sample's cluster. A Series is matched to the data by id.
    units, layers, patients
        As for `AutoVBVarSel` and its `fit`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(90, 50))
    >>> X[:30, :10] += 3
    >>> bool(gap_test(X, [1] * 30 + [2] * 60).loc[1, 2] < 0.05)
    True
    """
    test, names, groups = _prepared(data, clusters, units, layers, patients)
    return pd.DataFrame(test.of_pairs(groups, len(names)), pd.Index(names, name="cluster"), names)


def measure_separation(
    data: ArrayLike | pd.DataFrame,
    clusters: ArrayLike,
    *,
    random_state: Any = 0,
    units: str | Mapping[str, str] = "auto",
    layers: Any = None,
    patients: Any = None,
) -> pd.DataFrame:
    """The samples of each pair of neighbouring clusters, along the line that `gap_test` uses.

    Neighbours are joined in the shortest tree over the clusters' means; the closest pair comes
    first. A sample's `position` is on a direction, and a choice of variables, fitted without it,
    on which the other samples of `first` have their mean at -1 and those of `second` at 1.

    Parameters
    ----------
    data, clusters, units, layers, patients
        As for `gap_test`.
    random_state
        Has no effect, since nothing is drawn at random.
    """
    test, names, groups = _prepared(data, clusters, units, layers, patients)
    samples = data.index if isinstance(data, pd.DataFrame) else pd.RangeIndex(len(groups))
    among = np.flatnonzero(np.bincount(groups) >= MIN_SIZE)
    if len(among) < 2:
        return pd.DataFrame(columns=["first", "second", "cluster", "position"])
    tree = minimum_spanning_tree(squareform(1 + pdist(test.centres(groups, among)))).tocoo()
    tables = []
    for a, b in np.sort(among[np.c_[tree.row, tree.col]])[np.argsort(tree.data, kind="stable")]:
        line = test.line(groups == a, groups == b)
        table = {
            "first": names[a],
            "second": names[b],
            "cluster": names[groups[line.rows]],
            "position": line.position.astype(np.float64),
        }
        tables.append(pd.DataFrame(table, samples[line.rows].rename("sample")))
    return pd.concat(tables)


def _prepared(
    data: Any, clusters: ArrayLike, units: Any, layers: Any, patients: Any
) -> tuple[GapTest, Any, Integers]:
    values, columns = check_table(data, layers, units)
    names, groups = np.unique(one_each(clusters, data), return_inverse=True)
    test = GapTest(Reading(values, columns).measurements, patient_codes(patients, data))
    return test, names, groups
