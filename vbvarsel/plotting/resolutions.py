"""How the clusters split as their number grows."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from vbvarsel.arrays import Floats, Integers
from vbvarsel.plotting.theme import INK, MISSING, MUTED, colour, ink_on, plot_label, theme

WIDTH, ROW_HEIGHT, LETTER = 9.4, 0.62, 0.068  # inches
BAR = 0.25  # half the height of a row's bars, in rows
GAPS = 0.08  # of the width, shared among the gaps of a row


@theme()
def plot_resolutions(
    labels: pd.DataFrame, chosen: int | None = None, known: "pd.Series[Any] | None" = None
) -> Figure:
    """A row of bars for each column of `Resolutions.labels`, joined by the samples they share.

    The `chosen` row has the clusters' colours. With `known` labels, a bar names its commonest.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> labels = analysis.compare_resolutions(model.path_).labels
    >>> figure = plot_resolutions(labels, chosen=model.n_clusters_, known=cultivar)
    """
    figure = Figure(figsize=(WIDTH, 0.2 + ROW_HEIGHT * labels.shape[1]), layout="constrained")
    axes = figure.subplots()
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
        colours = [colour(k) if chosen == K else MISSING for k in order]
        axes.barh(row, widths, 2 * BAR, lefts, color=colours, lw=0)
        for k, left, width in zip(order, lefts, widths, strict=True):
            text = _caption(k, clusters, known, int(0.9 * WIDTH * width / LETTER))
            ink = ink_on(k) if chosen == K else INK
            axes.text(
                left + width / 2, row, text, ha="center", va="center_baseline", size=8.5, color=ink
            )
    for row, (above, below) in enumerate(pairwise(rows)):
        _ribbons(axes, row, above, below, unit)
    axes.set(xlim=(0, 1), ylim=(len(rows) - 1 + BAR, -BAR), xticks=[], frame_on=False)
    axes.set_yticks(range(len(rows)), [f"K = {K}" for K in labels.columns])
    axes.tick_params(length=0, labelcolor=INK)
    return figure


def _caption(k: int, clusters: Integers, known: "pd.Series[Any] | None", room: int) -> str:
    """The fullest description that fits."""
    members = clusters == k
    texts = [f"{k}: n = {members.sum():,}", str(k), ""]
    if known is not None and len(shares := pd.Series(known)[members].value_counts(normalize=True)):
        name = plot_label(str(shares.index[0]), 18)
        main = f"{k}: {shares.iloc[0]:.0%} {name}"
        texts = [f"{main} (n = {members.sum():,})", main, f"{k}: {name}", *texts[1:]]
    return next(text for text in texts if len(text) <= room)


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
