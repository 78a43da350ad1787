"""The variables that tell each cluster from the rest."""

import numpy as np
import pandas as pd

MARKERS_PER_CLUSTER = 50
MIN_EFFECT = 0.5
COLUMNS = ["cluster", "variable", "direction", "effect", "mean_in_cluster", "mean_elsewhere"]


def find_markers(selected: pd.DataFrame, clusters: "pd.Series[int]") -> pd.DataFrame:
    """Per cluster, the selected variables with the largest Cohen's d against all other samples.

    There are no p-values: the clusters were made from these same values, so they would mislead.
    """
    centre = selected.mean()
    centred = selected - centre
    n, total, squares = centred.count(), centred.sum(), (centred**2).sum()
    tables = []
    for cluster, inside in centred.groupby(clusters):
        n_in, total_in = inside.count(), inside.sum()
        n_out = n - n_in
        mean_in, mean_out = total_in / n_in, (total - total_in) / n_out
        within = squares - n_in * mean_in**2 - n_out * mean_out**2
        # The floor keeps the effect finite for a variable that is constant on both sides.
        spread = np.sqrt(np.maximum(within, 1e-6 * squares) / np.maximum(n - 2, 1))
        effect = ((mean_in - mean_out) / spread).where((n_in > 0) & (n_out > 0))
        effect = effect.where(2 * n_in >= len(inside))  # not from a few observed members
        best = effect[effect.abs() >= MIN_EFFECT].abs().nlargest(MARKERS_PER_CLUSTER).index
        columns = (
            cluster,
            best,
            np.where(effect[best] > 0, "up", "down"),
            *(values[best].to_numpy() for values in (effect, mean_in + centre, mean_out + centre)),
        )
        if len(best):
            tables.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def variance_explained(data: pd.DataFrame, clusters: "pd.Series[int]") -> "pd.Series[float]":
    """The share of each variable's variance that lies between the clusters."""
    groups = (data - data.mean()).groupby(clusters)
    between = (groups.mean() ** 2 * groups.count()).sum()
    return (between / (data.var(ddof=0) * data.count())).round(12)
