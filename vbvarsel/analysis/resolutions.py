"""The best partition at each number of clusters, and how well each is supported."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vbvarsel.analysis.stability import Stability, adjusted_rand
from vbvarsel.auto import Candidate


@dataclass(frozen=True)
class Resolutions:
    """`labels` is samples x K, with clusters from 1 and the largest first at each K.

    `table` has for each K its `evidence`, the gain over the smallest K in the tempered
    bound, `n_selected`, and the gain in the `bound`. With refits, `stability` is their median
    adjusted Rand index at that K (NaN if most searches ended sooner), and `chosen_in_refits` the
    share that chose it.
    """

    labels: pd.DataFrame
    table: pd.DataFrame


def compare_resolutions(
    path: Mapping[int, Candidate], stability: Stability | None = None
) -> Resolutions:
    """Set the fit's partitions at each number of clusters side by side.

    Parameters
    ----------
    path
        The `path_` of a fitted `AutoVBVarSel`.
    stability
        Its refits, if there are any.
    """
    numbers = pd.Index(sorted(path), name="n_clusters")
    scores = np.array([path[K].score for K in numbers])
    table = pd.DataFrame({"evidence": scores - scores[0]}, index=numbers)
    table["n_selected"] = [int(path[K].selected.sum()) for K in numbers]
    table["bound"] = [path[K].elbo - path[numbers[0]].elbo for K in numbers]
    if stability is not None:
        table["stability"] = [_median_agreement(path[K], stability, K) for K in numbers]
        table["chosen_in_refits"] = [np.mean(stability.n_clusters == K) for K in numbers]
    return Resolutions(pd.DataFrame({K: path[K].labels + 1 for K in numbers}), table)


def _median_agreement(candidate: Candidate, stability: Stability, K: int) -> float:
    agreements = [
        adjusted_rand(candidate.labels[labels >= 0], path[K])
        for labels, path in zip(stability.labels, stability.paths, strict=True)
        if K in path
    ]
    return float(np.median(agreements)) if 2 * len(agreements) >= len(stability.paths) else np.nan
