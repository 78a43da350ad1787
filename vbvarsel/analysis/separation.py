"""Tests of whether there are clusters at all, and of whether gaps lie between them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from vbvarsel._helpers.arrays import Integers, check_integer, random_generator
from vbvarsel._helpers.samples import aligned, patient_codes
from vbvarsel.analysis.moments import one_each
from vbvarsel.auto.covariates import CovariateDesign, fit_effects, remove_effects
from vbvarsel.auto.gaps import GapTest
from vbvarsel.auto.inputs import check_table
from vbvarsel.auto.parts import find_parts
from vbvarsel.auto.reading import EncodedData
from vbvarsel.auto.significance import N_ROTATIONS, CloudTest, no_clusters_test

MIN_SIZE = 3  # of a cluster, so that a direction can be fitted without any one of its samples


def cloud_test(
    X: ArrayLike,
    *,
    units: str | Mapping[str, str] = "auto",
    n_rotations: int = N_ROTATIONS,
    random_state: Any = None,
    covariates: Any = None,
    layers: Any = None,
    patients: Any = None,
) -> CloudTest:
    """Test whether the samples are more clustered than a single Gaussian with their covariance.

    The result has the `p_value`, and the `null` hypothesis in words. For one matrix of numbers
    without covariates, the same `random_state` gives exactly the `p_value_` of `AutoVBVarSel`.

    Parameters
    ----------
    X
        Samples x variables.
    units, n_rotations, random_state
        As for `AutoVBVarSel`.
    covariates, layers, patients
        As for its `fit`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(90, 50))
    >>> X[:30, :10] += 3
    >>> cloud_test(X, random_state=0).p_value
    0.01
    """
    check_integer("n_rotations", n_rotations, 1)
    rng = np.random.default_rng(random_generator(random_state).integers(2**63))
    values, columns = check_table(X, layers, units)
    C = None
    if covariates is not None:
        covariates = aligned(covariates, X, "covariates")
        C = CovariateDesign.learn(covariates, len(values)).matrix(covariates, len(values))
        effects = fit_effects(values, columns.numeric, C, np.zeros(len(values), dtype=np.intp))
        values = remove_effects(values, C, effects)
    codes = patient_codes(patients, X)
    return no_clusters_test(find_parts(values, columns), C, n_rotations, rng, patients=codes)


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
    """Project each pair of neighbouring clusters on the direction that `gap_test` uses.

    Neighbours are the pairs in the minimum spanning tree of the clusters' means, and the closest
    pair comes first. Each sample's `position` is cross-validated: the variables and the direction
    are chosen without it. The other samples of `first` have their mean at -1, and those of `second`
    at 1.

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
        line = test.project(groups == a, groups == b)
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
    test = GapTest(EncodedData(values, columns).measurements, patient_codes(patients, data))
    return test, names, groups
