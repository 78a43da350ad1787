"""Pairs of clusters along the direction between them."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from vbvarsel.p_values import p_equals
from vbvarsel.plotting.palette import Colours, Names, Palette
from vbvarsel.plotting.sheet import COLUMN, PAGE, Legend, Sheet
from vbvarsel.plotting.theme import theme

LEFT, ABOVE, BELOW, BETWEEN = 0.16, 0.22, 0.24, 0.34  # inches
X_LABEL = "Position (mean of the first cluster −1, of the second 1)"


@theme()
def plot_separation(
    separation: pd.DataFrame,
    *,
    gaps: pd.DataFrame | None = None,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """A stacked histogram for each pair of neighbouring clusters. A gap shows as two humps.

    Parameters
    ----------
    separation
        From `analysis.measure_separation`.
    gaps
        From `analysis.gap_test`, to give each pair's p-value.
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_separation(analysis.measure_separation(data, model.labels_ + 1))
    """
    pairs = [pair for _, pair in separation.groupby(["first", "second"], sort=False)]
    palette, across = Palette(names, colours), max(1, min(len(pairs), 3 + (len(pairs) > 6)))
    across = 4 if len(pairs) == 4 else across
    total, height = (COLUMN, 1.7) if across == 1 else (PAGE, 1.15 if len(pairs) <= 4 else 0.8)
    step = (total - LEFT - 0.08) / across
    bottom = (ABOVE + height + BELOW) * max(1, ceil(len(pairs) / across))
    legend = Legend({"": palette.legend(separation["cluster"])}, total - LEFT - BETWEEN)
    sheet = Sheet(total, bottom + 0.18 + legend.height)
    for i, pair in enumerate(pairs):
        row, column = divmod(i, across)
        left, top = LEFT + BETWEEN + step * column, ABOVE + (ABOVE + height + BELOW) * row
        a, b = int(pair["first"].iloc[0]), int(pair["second"].iloc[0])
        _histogram(sheet.panel(left, top, step - BETWEEN, height), pair, (a, b), palette)
        test = "" if gaps is None else f": {p_equals(gaps.loc[[a], [b]].to_numpy().item())}"
        sheet.write(left + (step - BETWEEN) / 2 - 0.05, top - 0.1, f"Clusters {a} and {b}{test}")
    sheet.write(0.1, (ABOVE + bottom - BELOW) / 2, "Samples", rotation=90, rotation_mode="anchor")
    sheet.write((total + LEFT + BETWEEN) / 2, bottom + 0.05, X_LABEL)
    legend.draw(sheet, LEFT + BETWEEN, bottom + 0.17)
    return sheet


def _histogram(axes: Axes, pair: pd.DataFrame, clusters: tuple[int, int], palette: Palette) -> None:
    ends = np.quantile(pair["position"], [0.005, 0.995]) + np.array([-1e-9, 1e-9])
    bins = np.linspace(ends[0], ends[1], int(np.clip(1.5 * np.sqrt(len(pair)), 10, 40)) + 1)
    positions, floor = pair["position"].clip(*ends), np.zeros(len(bins) - 1)
    for k in clusters:
        top = floor + np.histogram(positions[pair["cluster"] == k], bins)[0]
        # Colours repeat among many clusters, so the second of two alike is paler.
        alike = k != clusters[0] and palette.colour(k) == palette.colour(clusters[0])
        style: dict[str, Any] = {"color": palette.colour(k), "alpha": 0.5 if alike else 1}
        axes.fill_between(bins, np.r_[floor, 0], np.r_[top, 0], step="post", lw=0, **style)
        floor = top
    axes.set(xticks=[-1, 0, 1], ylim=(0, 1.05 * floor.max()))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
