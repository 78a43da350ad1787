"""The samples on their principal components."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.utils.extmath import randomized_svd

from vbvarsel.analysis.categories import with_indicators
from vbvarsel.arrays import Floats, Integers
from vbvarsel.plotting.theme import INK, colour, number_on, shape, theme


@theme()
def plot_pca(data: pd.DataFrame, clusters: Integers, first: int = 0) -> Figure:
    """The samples on two principal components, from number `first` + 1. Clusters count from 1."""
    data = with_indicators(data)
    z = np.nan_to_num(np.asarray((data - data.mean()) / data.std(ddof=0)), posinf=0, neginf=0)
    u, s, _ = randomized_svd(z, min(first + 2, *z.shape), random_state=0)
    points, shares = (u * s)[:, first:], s[first:] ** 2 / (z**2).sum()
    labels = [f"PC{i} ({share:.0%} of variance)" for i, share in enumerate(shares, first + 1)]
    if len(s) == 1:
        points = np.column_stack([points, np.random.default_rng(0).random(len(z))])
        labels.append("Random spread (there is one variable)")

    figure = Figure(figsize=(4.6, 4.1), layout="constrained")
    axes = figure.subplots()
    size = float(np.clip(6000 / len(z), 4, 30))
    for k in map(int, np.unique(clusters)):
        x, y = points[clusters == k].T
        axes.scatter(
            x, y, size, colour(k), marker=shape(k), alpha=0.75, lw=0, rasterized=len(z) > 500
        )
    axes.set(xlabel=labels[0], ylabel=labels[1], xticks=[], yticks=[])
    if clusters.max() > 1:
        _number_clusters(axes, points, clusters)
    return figure


def _number_clusters(axes: Axes, points: Floats, clusters: Integers) -> None:
    """Each number goes to the free place nearest its cluster's centre."""
    low, span = points.min(axis=0), np.ptp(points, axis=0) + 1e-12
    turns = np.arange(400)
    spiral = 0.012 * np.sqrt(turns)[:, None] * np.c_[np.cos(2.4 * turns), np.sin(2.4 * turns)]
    taken = np.full((1, 2), np.inf)
    for k in map(int, np.unique(clusters)):
        centre = np.median(points[clusters == k], axis=0)
        places = np.clip((centre - low) / span + spiral, 0, 1)
        room = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1)
        place = places[np.argmax(room > 0.062)]
        taken = np.vstack([taken, place])
        x, y = low + place * span
        axes.plot([centre[0], x], [centre[1], y], color=INK, lw=0.6)
        axes.scatter([x], [y], 200, colour(k), edgecolors="white", lw=1.2, zorder=3)
        number_on(axes, x, y, k)
