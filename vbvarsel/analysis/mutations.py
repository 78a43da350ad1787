"""Mutations that were not fitted, compared between the clusters."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import false_discovery_control, hypergeom

from vbvarsel.analysis.moments import one_each

MIN_MUTATED = 3  # samples; a rarer gene could not pass, and would only add to the tests


def compare_mutations(mutations: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """Each gene's frequency in each cluster, against all other samples by Fisher's exact test.

    The test is two-sided, and `fdr` is Benjamini and Hochberg's over all tests. Genes that are
    mutated in under three samples are left out. Give each patient once.

    Parameters
    ----------
    mutations
        Samples x genes: 1 if mutated, 0 if not, and NaN if not sequenced.
    clusters
        Each sample's cluster. A Series is matched to the mutations by id.

    Examples
    --------
    >>> calls = pd.DataFrame({"TP53": [1, 1, 1, 1, 0, 0, 0, 1]})
    >>> compare_mutations(calls, [1, 1, 1, 1, 2, 2, 2, 2])["frequency"].tolist()
    [1.0, 0.25]
    """
    if not np.isin(mutations.astype(float).fillna(0), (0, 1)).all():
        raise ValueError("Mutations must be 1 (mutated), 0 (not) or NaN (not sequenced).")
    calls = (
        mutations.loc[:, mutations.sum() >= MIN_MUTATED].astype(float).rename_axis(columns="gene")
    )
    groups = calls.groupby(pd.Index(one_each(clusters, mutations), name="cluster"))
    mutated, size = (counts.to_numpy(np.int64) for counts in (groups.sum(), groups.count()))
    everywhere, n = (np.broadcast_to(counts.sum(axis=0), size.shape) for counts in (mutated, size))
    cases, case = np.unique(
        [x.ravel() for x in (mutated, n, everywhere, size)], axis=1, return_inverse=True
    )
    table = pd.DataFrame(
        {"mutated": mutated.ravel(), "size": size.ravel()},
        pd.MultiIndex.from_product([groups.size().index, calls.columns]),
    )
    table["frequency"] = table["mutated"] / table["size"]
    table["frequency_elsewhere"] = (everywhere.ravel() - table["mutated"]) / (
        n.ravel() - table["size"]
    )
    table["p_value"] = np.array([_fisher(*one) for one in cases.T])[case.ravel()]
    table["fdr"] = false_discovery_control(table["p_value"].to_numpy(np.float64))
    return table.reset_index().sort_values(["cluster", "p_value"], kind="stable", ignore_index=True)


def _fisher(mutated: int, n: int, everywhere: int, size: int) -> float:
    """The probability of the counts that are no likelier than this one."""
    chances = np.exp(hypergeom.logpmf(np.arange(min(everywhere, size) + 1), n, everywhere, size))
    return min(float(chances[chances <= chances[mutated] * (1 + 1e-7)].sum()), 1.0)
