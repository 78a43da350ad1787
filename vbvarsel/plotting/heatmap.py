"""Variables against samples, grouped by cluster."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from vbvarsel.analysis.categories import with_indicators
from vbvarsel.analysis.markers import find_markers, leading_markers
from vbvarsel.analysis.moments import as_frame, one_each
from vbvarsel.arrays import Floats, Integers
from vbvarsel.plotting.theme import (
    INK,
    LABEL_COLOURS,
    MISSING,
    colour,
    number_on,
    plot_label,
    theme,
)

if TYPE_CHECKING:
    from vbvarsel.base import SelectingMixture

HEATMAP_LIMIT = 2.5  # standard deviations
HEATMAP_COLUMNS = 1200
MIN_BLOCK_SHARE = 0.028  # of the heatmap's width, so that a small cluster has room for its number
LEGEND_COLUMNS = 7


def plot_markers(
    model: "SelectingMixture", data: Any, known: Any = None, *, n_variables: int = 40
) -> Figure:
    """A heatmap of each cluster's strongest markers, in the data that `model` was fitted to.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_markers(model, data, known=cultivar)
    """
    frame, clusters = as_frame(data), one_each(model.labels_ + 1, len(data))
    selected = frame.loc[:, model.selected_]
    if selected.columns.empty:
        raise ValueError("The model selected no variable, so there are no markers to draw.")
    best = leading_markers(find_markers(selected, clusters), selected.columns, n_variables)
    return plot_heatmap(frame[best], clusters, known)


@theme()
def plot_heatmap(
    data: pd.DataFrame, clusters: Integers, known: "pd.Series[Any] | None" = None
) -> Figure:
    """Variables in rows, in the given order, and a block of samples for each cluster (from 1).

    `known` labels are drawn as a bar under the clusters' numbers, and order each block.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> figure = plot_heatmap(data[["alcohol", "flavanoids", "proline"]], cultivar + 1)
    """
    data = with_indicators(as_frame(data))
    z = np.asarray((data - data.mean()) / data.std(ddof=0)).T
    legend, codes = _label_codes(known, len(data))
    order = np.argsort(codes, kind="stable")
    z, clusters, codes = z[:, order], np.asarray(clusters)[order], codes[order]
    numbers, sizes = np.unique(clusters, return_counts=True)
    widths = np.maximum(sizes / len(clusters), MIN_BLOCK_SHARE)
    edges = np.r_[0, np.cumsum(widths / widths.sum())]
    extra = 0.4 + 0.2 * (len(legend) // LEGEND_COLUMNS) if legend else 0
    figure = Figure(figsize=(9.4, 1.2 + extra + 0.17 * max(len(z), 4)), layout="constrained")
    axes = figure.subplots()
    colours = colormaps["RdBu_r"].with_extremes(bad=MISSING)
    band = 1.3 * min(1, len(z) / 4)  # in rows
    top = -(2.3 if legend else 1.15) * band
    pixels: dict[str, Any] = {"aspect": "auto", "interpolation": "none"}
    for k, left, right in zip(map(int, numbers), edges[:-1], edges[1:], strict=True):
        block = _thinned(z[:, clusters == k], int(HEATMAP_COLUMNS * (right - left)))
        limits: dict[str, Any] = {"vmin": -HEATMAP_LIMIT, "vmax": HEATMAP_LIMIT}
        image = axes.imshow(block, colours, extent=(left, right, len(z), 0), **limits, **pixels)
        axes.fill_between([left, right], top, top + band, color=colour(k), lw=0)
        number_on(axes, (left + right) / 2, top + band / 2, k)
        if legend:
            bar = to_rgba_array(list(legend.values()))[None, codes[clusters == k]]
            axes.imshow(bar, extent=(left, right, -0.15 * band, -1.15 * band), **pixels)
    axes.vlines(edges[1:-1], top, len(z), color="white", lw=1.5)
    axes.set(xlim=(0, 1), ylim=(len(z), top), xticks=[], frame_on=False)
    rows = {i + 0.5: plot_label(str(name)) for i, name in enumerate(data.columns)}
    if legend:
        rows[-0.65 * band] = "Known label"
        patches = [Patch(color=shade) for shade in legend.values()]
        names = [plot_label(name, 16) for name in legend]
        figure.legend(patches, names, loc="outside upper right", ncols=LEGEND_COLUMNS, fontsize=8.5)
    axes.set_yticks(list(rows), list(rows.values()))
    axes.tick_params(length=0, labelsize=8.5, labelcolor=INK)
    scale = figure.colorbar(
        image, location="bottom", shrink=0.3, aspect=24, pad=0.015, fraction=0.2
    )
    scale.set_label("Standard deviations from the variable's mean", size=9)
    return figure


def _label_codes(known: "pd.Series[Any] | None", n: int) -> tuple[dict[str, str], Integers]:
    """The colour of each label, the commonest first, and each sample's place among them."""
    if known is None:
        return {}, np.zeros(n, dtype=np.intp)
    known = pd.Series(known)
    common = known.value_counts().index[: len(LABEL_COLOURS)]
    legend = dict(zip(map(str, common), LABEL_COLOURS, strict=False))
    codes = common.get_indexer(pd.Index(known))
    if (codes < 0).any():
        legend["(other or none)" if known.nunique() > len(common) else "(no label)"] = "#ffffff"
    return legend, np.where(codes < 0, len(common), codes)


def _thinned(block: Floats, width: int) -> Floats:
    """At most `width` columns, each the mean of neighbouring samples."""
    if block.shape[1] <= max(width, 1):
        return block
    groups = np.arange(block.shape[1]) * max(width, 1) // block.shape[1]
    return np.asarray(pd.DataFrame(block.T).groupby(groups).mean()).T
