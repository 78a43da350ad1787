"""How the clusters split as their number grows."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from vbvarsel.arrays import Floats, Integers
from vbvarsel.plotting.palette import Colours, Names, Palette, per_sample, plot_label
from vbvarsel.plotting.sheet import MARGIN, PAGE, Sheet, text_width
from vbvarsel.plotting.theme import INK, MISSING, MUTED, theme

LEFT, WIDTH, ROW_HEIGHT = 0.48, PAGE - 0.54, 0.44  # inches
BAR = 0.25  # half the height of a row's bars, in rows
GAPS = 0.08  # of the width, shared among the gaps of a row


@theme()
def plot_resolutions(
    labels: pd.DataFrame,
    chosen: int | None = None,
    known: "pd.Series[Any] | None" = None,
    *,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """A row of bars for each number of clusters, joined by the samples that they share.

    Parameters
    ----------
    labels
        Samples x K: the `labels` of `analysis.compare_resolutions`.
    chosen
        The K whose row has the clusters' colours and names.
    known
        Each sample's known label. A bar then gives its commonest.
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> labels = analysis.compare_resolutions(model.path_).labels
    >>> figure = plot_resolutions(labels, chosen=model.n_clusters_, known=cultivar)
    """
    palette, height = Palette(names, colours), ROW_HEIGHT * (labels.shape[1] - 1 + 2 * BAR)
    sheet = Sheet(PAGE, height + 2 * MARGIN)
    axes = sheet.panel(LEFT, MARGIN, WIDTH, height)
    known = None if known is None else pd.Series(per_sample(known, labels, "known"))
    unit, place = (1 - GAPS) / len(labels), np.zeros(len(labels))
    rows = []
    for row, (K, column) in enumerate(labels.items()):
        clusters = column.to_numpy()
        # A bar stands under the place that its samples had in the row above.
        order = pd.Series(place).groupby(clusters).mean().sort_values(kind="stable").index
        widths = unit * np.bincount(clusters)[order]
        gap = GAPS / max(len(order) - 1, 1)
        lefts = np.cumsum(widths + gap) - widths - gap + (GAPS / 2 if len(order) == 1 else 0)
        place = pd.Series(lefts, order)[clusters].to_numpy()
        rows.append(place)
        y = MARGIN + ROW_HEIGHT * (row + BAR)
        sheet.write(LEFT - MARGIN, y, f"K = {K}", "right")
        for k, left, width in zip(order, lefts, widths, strict=True):
            shade, ink = (palette.colour(k), palette.ink(k)) if chosen == K else (MISSING, INK)
            name = palette.name(k) if chosen == K and k in palette.names else None
            x, room = LEFT + WIDTH * left, WIDTH * width
            sheet.box(x, y - ROW_HEIGHT * BAR, room, 2 * ROW_HEIGHT * BAR, shade)
            sheet.write(x + room / 2, y, _caption(k, name, clusters, known, room), color=ink)
    for row, (above, below) in enumerate(pairwise(rows)):
        _ribbons(axes, row, above, below, unit)
    axes.set(xlim=(0, 1), ylim=(len(rows) - 1 + BAR, -BAR))
    axes.set_axis_off()
    return sheet


def _caption(
    k: int, name: str | None, clusters: Integers, known: "pd.Series[Any] | None", room: float
) -> str:
    """The fullest description that fits."""
    members = clusters == k
    size = f"n = {members.sum():,}"
    texts = [f"{k}: {size}"]
    if name is not None:
        texts = [f"{k}: {name} ({size})", f"{k}: {name}", name]
    elif known is not None and len(shares := known[members].value_counts(normalize=True)):
        label = plot_label(shares.index[0], 18)
        main = f"{k}: {shares.iloc[0]:.0%} {label}"
        texts = [f"{main} ({size})", main, f"{k}: {label}"]
    return next((text for text in [*texts, str(k)] if text_width(text) < room - 0.02), "")


def _ribbons(axes: Axes, row: int, above: Floats, below: Floats, unit: float) -> None:
    """`above` and `below` are the left edges of each sample's bars."""
    flows = pd.DataFrame({"top": above, "bottom": below}).groupby(["top", "bottom"]).size() * unit
    y = np.linspace(row + BAR, row + 1 - BAR, 9)
    bend = (1 - np.cos(np.linspace(0, np.pi, len(y)))) / 2
    top, bottom = (
        flows.index.get_level_values(end) + flows.groupby(end).cumsum() - flows
        for end in ("top", "bottom")
    )
    shapes = []
    for start, end, width in zip(top, bottom, flows, strict=True):
        x = start + (end - start) * bend
        shapes.append(np.c_[np.r_[x, x[::-1] + width], np.r_[y, y[::-1]]])
    axes.add_collection(PolyCollection(shapes, facecolor=MUTED, alpha=0.2, lw=0))
