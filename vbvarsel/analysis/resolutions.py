"""The best partition at each number of clusters, and how well each is supported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vbvarsel.analysis.stability import STABLE, Stability, ambiguous_share, stability_at
from vbvarsel.auto import Candidate
from vbvarsel.auto.gaps import SMALLEST_CLUSTER


@dataclass(frozen=True)
class Resolutions:
    """`labels` is samples x K, with clusters from 1 and the largest first at each K.

    `table` has for each K its `evidence`, the gain over the smallest K in the tempered
    bound, `n_selected`, and the gain in the `bound`. With refits, `stability` is their median
    adjusted Rand index at that K (NaN if most searches ended sooner), and `chosen_in_refits` the
    share that chose it. `least_stable` is the lowest Jaccard index of a cluster, and `pac` the
    proportion of ambiguous clustering: the pairs of samples that over 10% and under 90% of the
    refits put together.
    """

    labels: pd.DataFrame
    table: pd.DataFrame

    def suggest(self, beyond: int) -> int | None:
        """Of the larger K at which all clusters are stable, that whose weakest is most so."""
        if "stability" not in self.table:
            return None
        table = self.table[["stability", "least_stable"]].round(2)  # as the report shows them
        smallest = self.labels.apply(lambda labels: labels.value_counts().min())
        fits = (
            (table.index > beyond) & (table >= STABLE).all(axis=1) & (smallest >= SMALLEST_CLUSTER)
        )
        return int(table["least_stable"][fits].idxmax()) if fits.any() else None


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
        found = [stability_at(stability, path[K].labels) for K in numbers]

        def of_each(measure: Callable[[Stability], float]) -> list[float]:
            return [np.nan if at_k is None else measure(at_k) for at_k in found]

        table["stability"] = of_each(lambda at_k: float(np.median(at_k.ari)))
        table["chosen_in_refits"] = [np.mean(stability.n_clusters == K) for K in numbers]
        table["least_stable"] = of_each(lambda at_k: float(np.fmin.reduce(at_k.clusters)))
        table["pac"] = of_each(ambiguous_share)
    return Resolutions(pd.DataFrame({K: path[K].labels + 1 for K in numbers}), table)
