"""The samples on their principal components."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.utils.extmath import randomized_svd

from vbvarsel.analysis.categories import with_indicators
from vbvarsel.analysis.moments import BLOCK_CELLS, Moments, as_frame
from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.plotting.theme import (
    INK,
    LABEL_COLOURS,
    MISSING,
    colour,
    number_on,
    plot_label,
    shape,
    theme,
)

MAX_GROUPS = 12
MAX_VARIABLES = 20_000


@theme()
def plot_pca(data: pd.DataFrame, clusters: Integers, first: int = 0) -> Figure:
    """The samples on two principal components, from number `first` + 1. Clusters count from 1.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_pca(data, model.labels_ + 1)
    """
    figure, axes, points = _canvas(data, first)
    clusters = np.asarray(clusters)
    for k in map(int, np.unique(clusters)):
        _scatter(axes, points, clusters == k, colour(k), marker=shape(k))
    if clusters.max() > 1:
        _number_clusters(axes, points, clusters)
    return figure


@theme()
def plot_groups(data: pd.DataFrame, groups: "pd.Series[Any]") -> Figure:
    """The samples on the first two principal components, coloured by a batch or another group.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> figure = plot_groups(data, cultivar)
    """
    figure, axes, points = _canvas(data, 0)
    groups = pd.Series(groups)
    common = groups.value_counts().index[:MAX_GROUPS]
    _scatter(axes, points, ~groups.isin(common).to_numpy(), MISSING)
    dots = [
        _scatter(axes, points, groups.isin([group]).to_numpy(), shade)
        for group, shade in zip(common, LABEL_COLOURS, strict=False)
    ]
    names = [plot_label(str(group), 12) for group in common]
    figure.legend(dots, names, loc="outside upper center", ncols=4, fontsize=8.5, handletextpad=0)
    return figure


def evenly_spaced(data: pd.DataFrame, among: Mask | None = None) -> pd.DataFrame:
    """Enough of the variables to place the samples as all would."""
    columns = np.arange(data.shape[1]) if among is None else np.flatnonzero(among)
    columns = columns[:: ceil(len(columns) / MAX_VARIABLES)]
    return data if len(columns) == data.shape[1] else data.iloc[:, columns]


def _canvas(data: pd.DataFrame, first: int) -> tuple[Figure, Axes, Floats]:
    z = _standardised(with_indicators(evenly_spaced(as_frame(data))).to_numpy())
    u, s, _ = randomized_svd(z, min(first + 2, *z.shape), random_state=0)
    points, shares = (
        (u * s)[:, first:],
        s[first:] ** 2 / np.einsum("nj,nj->", z, z, dtype=np.float64),
    )
    labels = [f"PC{i} ({share:.0%} of variance)" for i, share in enumerate(shares, first + 1)]
    if len(s) == 1:
        points = np.column_stack([points, np.random.default_rng(0).random(len(z))])
        labels.append("Random spread (there is one variable)")

    figure = Figure(figsize=(4.6, 4.1), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=labels[0], ylabel=labels[1], xticks=[], yticks=[])
    return figure, axes, points


def _standardised(X: Floats) -> Floats:
    """With 0 for what is missing. A block at a time, since the data can fill the memory."""
    z, step = np.empty(X.shape, dtype=np.float32), max(1, BLOCK_CELLS // len(X))
    for start in range(0, X.shape[1], step):
        block = X[:, start : start + step]
        moments = Moments.of(block, np.zeros(len(X), dtype=np.intp), 1)
        z[:, start : start + step] = (block - moments.mean) / np.sqrt(moments.within)
    return np.nan_to_num(z, copy=False)


def _scatter(axes: Axes, points: Floats, rows: Mask, shade: str, **style: Any) -> Artist:
    size, many = float(np.clip(6000 / len(points), 4, 30)), len(points) > 500
    x, y = points[rows].T
    return axes.scatter(x, y, size, shade, alpha=0.75, lw=0, rasterized=many, **style)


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
