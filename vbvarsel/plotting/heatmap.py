"""Variables against samples, grouped by cluster."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from vbvarsel.arrays import Floats, Integers
from vbvarsel.plotting.theme import INK, colour, number_on, plot_label, theme

HEATMAP_LIMIT = 2.5  # standard deviations
HEATMAP_COLUMNS = 1200
MIN_BLOCK_SHARE = 0.028  # of the heatmap's width, so that a small cluster has room for its number


@theme()
def plot_heatmap(data: pd.DataFrame, clusters: Integers) -> Figure:
    """Variables in rows, in the given order, and a block of samples for each cluster."""
    z = np.asarray((data - data.mean()) / data.std(ddof=0)).T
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
        number_on(axes, (left + right) / 2, -0.65 * band, k)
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
