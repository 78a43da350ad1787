"""The figures of the report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from sklearn.utils.extmath import randomized_svd

from vbvarsel.arrays import Floats, Integers
from vbvarsel.study.report.style import INK, MUTED, colour, ink_on, plot_label, shape

HEATMAP_LIMIT = 2.5  # standard deviations
HEATMAP_COLUMNS = 1200
MIN_BLOCK_SHARE = 0.028  # of the heatmap's width, so that a small cluster has room for its number


def _standardised(data: pd.DataFrame) -> Floats:
    return np.asarray((data - data.mean()) / data.std(ddof=0))


def pca_plot(data: pd.DataFrame, clusters: Integers, first: int = 0) -> Figure:
    """The samples on two principal components, from number `first` + 1."""
    z = np.nan_to_num(_standardised(data), posinf=0, neginf=0)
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
        axes.text(
            x, y, str(k), color=ink_on(k), size=8, weight="bold", ha="center", va="center_baseline"
        )


def heatmap(data: pd.DataFrame, clusters: Integers) -> Figure:
    """Variables in rows, in the given order, and a block of samples for each cluster."""
    z = _standardised(data).T
    numbers, sizes = np.unique(clusters, return_counts=True)
    widths = np.maximum(sizes / len(clusters), MIN_BLOCK_SHARE)
    edges = np.r_[0, np.cumsum(widths / widths.sum())]
    figure = Figure(figsize=(9.4, 1.2 + 0.17 * max(len(z), 4)), layout="constrained")
    axes = figure.subplots()
    colours = colormaps["RdBu_r"].with_extremes(bad="#b8bcc2")
    band = 1.3 * min(1, len(z) / 4)  # in rows
    for k, left, right in zip(map(int, numbers), edges[:-1], edges[1:], strict=True):
        block = _thinned(z[:, clusters == k], int(HEATMAP_COLUMNS * (right - left)))
        image = axes.imshow(
            block,
            cmap=colours,
            vmin=-HEATMAP_LIMIT,
            vmax=HEATMAP_LIMIT,
            extent=(left, right, len(z), 0),
            aspect="auto",
            interpolation="nearest",
        )
        axes.fill_between([left, right], -1.15 * band, -0.15 * band, color=colour(k), lw=0)
        middle = (left + right) / 2, -0.65 * band
        axes.text(
            *middle,
            str(k),
            color=ink_on(k),
            size=8,
            weight="bold",
            ha="center",
            va="center_baseline",
        )
    axes.vlines(edges[1:-1], -1.15 * band, len(z), color="white", lw=1.5)
    axes.set(xlim=(0, 1), ylim=(len(z), -1.15 * band), xticks=[])
    axes.set_yticks(np.arange(len(z)) + 0.5, [plot_label(name) for name in data.columns])
    axes.tick_params(length=0, labelsize=8.5, labelcolor=INK)
    axes.set_frame_on(False)
    bar = figure.colorbar(image, location="bottom", shrink=0.3, aspect=24, pad=0.015, fraction=0.2)
    bar.set_label("Standard deviations from the variable's mean", size=9)
    return figure


def _thinned(block: Floats, width: int) -> Floats:
    """At most `width` columns, each the mean of neighbouring samples."""
    if block.shape[1] <= max(width, 1):
        return block
    groups = np.arange(block.shape[1]) * max(width, 1) // block.shape[1]
    return np.asarray(pd.DataFrame(block.T).groupby(groups).mean()).T


def bound_plot(bounds: Mapping[int, float], chosen: int, x_label: str, y_label: str) -> Figure:
    figure = Figure(figsize=(4.6, 3.1), layout="constrained")
    axes = figure.subplots()
    x, y = zip(*sorted(bounds.items()), strict=True)
    axes.plot(x, y, "o-", color=MUTED, lw=1.2, ms=4 if len(x) < 50 else 0)
    if chosen in bounds:
        axes.plot(chosen, bounds[chosen], "o", color=colour(6), ms=9)
        axes.axvline(chosen, color=colour(6), lw=0.8, ls=":")
        above = axes.get_xaxis_transform()
        axes.text(chosen, 1.02, "Reported", transform=above, ha="center", color=colour(6))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(axis="y", color="#eceff3")
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure
