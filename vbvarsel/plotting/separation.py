"""Pairs of clusters along the direction between them."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vbvarsel.plotting.theme import RULE, colour, number_on, theme

PANEL = 2.3, 1.25  # inches
FILL = 0.88, 0.66  # of a panel's width and height


@theme()
def plot_separation(separation: pd.DataFrame) -> Figure:
    """A stacked histogram for each pair in the table of `measure_separation`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_separation(analysis.measure_separation(data, model.labels_ + 1))
    """
    pairs = [pair for _, pair in separation.groupby(["first", "second"], sort=False)]
    across = min(len(pairs), 2 if len(pairs) <= 6 else 4) or 1
    down, zoom = ceil(len(pairs) / across) or 1, 2 if across == 1 else 1
    figure = Figure(figsize=(zoom * PANEL[0] * across, zoom * PANEL[1] * down))
    # One set of axes for all panels: dozens of them would take seconds to lay out.
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, across), ylim=(0.94 - down, 0.94), frame_on=False)
    axes.set(xticks=[], yticks=[])
    for i, pair in enumerate(pairs):
        left, floor = i % across + (1 - FILL[0]) / 2, -(i // across)
        ends = np.quantile(pair["position"], [0.005, 0.995]) + np.array([-1e-9, 1e-9])
        bins = np.linspace(ends[0], ends[1], int(np.clip(1.5 * np.sqrt(len(pair)), 10, 40)) + 1)
        clusters = int(pair["first"].iloc[0]), int(pair["second"].iloc[0])
        positions = pair["position"].clip(*ends)
        counts = [np.histogram(positions[pair["cluster"] == k], bins)[0] for k in clusters]
        tops = floor + FILL[1] * np.cumsum([0 * counts[0], *counts], axis=0) / np.max(sum(counts))
        edges = np.linspace(left, left + FILL[0], len(bins))
        for side, k in enumerate(clusters):
            # Colours repeat among many clusters, so the second of two alike is paler.
            alpha = 0.5 if side and colour(k) == colour(clusters[0]) else 1
            axes.stairs(
                tops[side + 1],
                edges,
                baseline=tops[side],
                fill=True,
                color=colour(k),
                lw=0,
                alpha=alpha,
            )
            x, y = left + 0.05 + (FILL[0] - 0.1) * side, floor + FILL[1] + 0.1
            axes.scatter([x], [y], 200, colour(k), lw=0)
            number_on(axes, x, y, k)
        axes.plot(edges[[0, -1]], [floor, floor], color=RULE, lw=1)
    return figure
