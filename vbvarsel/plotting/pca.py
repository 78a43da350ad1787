"""The samples on their principal components."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from sklearn.utils.extmath import randomized_svd

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.analysis.moments import Moments, as_frame, column_blocks, one_each, with_indicators
from vbvarsel.plotting.palette import UNKNOWN, Colours, Names, Palette, per_sample
from vbvarsel.plotting.sheet import single_panel
from vbvarsel.plotting.theme import INK, MISSING, shape, theme

MAX_VARIABLES = 20_000


@theme()
def plot_pca(
    data: pd.DataFrame,
    clusters: ArrayLike,
    first: int = 0,
    *,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """The samples on two principal components, with each cluster's number near its centre.

    Parameters
    ----------
    data
        Samples x variables. Each is standardised, with a missing value at its mean. Of more than
        20,000, evenly spaced ones are used.
    clusters
        Each sample's cluster, from 1.
    first
        The number of components to skip: 2 shows the third and the fourth.
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_pca(data, model.labels_ + 1)
    """
    labels, palette = one_each(clusters, data), Palette(names, colours)
    figure, axes, points = _canvas(data, first, palette.legend(labels))
    for k in np.unique(labels).tolist():
        _scatter(axes, points, labels == k, palette.colour(k), marker=shape(k))
    if labels.max() > 1:
        _number_clusters(axes, points, labels, palette)
    return figure


@theme()
def plot_groups(data: pd.DataFrame, groups: "pd.Series[Any]", *, colours: Colours = None) -> Figure:
    """The samples on the first two principal components, coloured by a batch or another group.

    Parameters
    ----------
    data
        As for `plot_pca`.
    groups
        Each sample's group. The 20 commonest get a colour.
    colours
        Colours by group: `{"plate 1": "navy"}`.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> figure = plot_groups(data, cultivar)
    """
    shading = Palette(colours=colours).by_level(pd.Series(per_sample(groups, data, "groups")))
    legend = [(text, MISSING if shade == UNKNOWN else shade) for text, shade in shading.legend]
    figure, axes, points = _canvas(data, 0, legend)
    for code, (_, shade) in reversed(list(enumerate(legend))):
        _scatter(axes, points, shading.order == code, shade)
    return figure


def _canvas(
    data: pd.DataFrame, first: int, legend: list[tuple[str, str]]
) -> tuple[Figure, Axes, Floats]:
    frame = as_frame(data)
    frame = frame.iloc[:, :: ceil(frame.shape[1] / MAX_VARIABLES)]  # enough to place the samples
    z = _standardised(with_indicators(frame).to_numpy())
    u, s, _ = randomized_svd(z, min(first + 2, *z.shape), random_state=0)
    points = (u * s)[:, first:]
    shares = s[first:] ** 2 / np.einsum("nj,nj->", z, z, dtype=np.float64)
    labels = [f"PC{i} ({share:.0%} of variance)" for i, share in enumerate(shares, first + 1)]
    if len(s) == 1:
        points = np.column_stack([points, np.random.default_rng(0).random(len(z))])
        labels.append("Random jitter (there is only one variable)")

    figure, axes = single_panel(2.5, legend)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return figure, axes, points


def _standardised(X: Floats) -> Floats:
    """With 0 for what is missing. A block at a time, since the data can fill the memory."""
    z = np.empty(X.shape, dtype=np.float32)
    for columns in column_blocks(*X.shape):
        block = X[:, columns]
        moments = Moments.of(block, np.zeros(len(X), dtype=np.intp), 1)
        z[:, columns] = (block - moments.mean) / np.sqrt(moments.within)
    return np.nan_to_num(z, copy=False)


def _scatter(axes: Axes, points: Floats, rows: Mask, shade: str, **style: Any) -> None:
    size, many = float(np.clip(3500 / len(points), 2.5, 18)), len(points) > 10_000
    x, y = points[rows].T
    axes.scatter(x, y, size, shade, alpha=0.75, lw=0, rasterized=many, **style)


def _number_clusters(axes: Axes, points: Floats, clusters: Integers, palette: Palette) -> None:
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
        axes.scatter([x], [y], 130, palette.colour(k), edgecolors="white", lw=0.9, zorder=3)
        axes.text(x, y, str(k), color=palette.ink(k), ha="center", va="center_baseline")
