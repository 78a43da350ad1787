"""How the refits agree, and how the clusters split as their number grows."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import one_each
from vbvarsel.analysis.stability import Resolutions, Stability, stability_at
from vbvarsel.auto.parts import spaced
from vbvarsel.plotting.palette import Colours, Names, Palette, per_sample, plot_label
from vbvarsel.plotting.sheet import (
    COLUMN,
    MARGIN,
    PAGE,
    Legend,
    Sheet,
    paint,
    scale_bar,
    text_width,
)
from vbvarsel.plotting.theme import INK, MISSING, MUTED, theme

MAX_SAMPLES, PANELS_IN_A_ROW = 400, 5
TICKS, SCALE = {0: "0%", 0.5: "50%", 1: "100%"}, "Refits that put the pair together"
CONSENSUS_LEFT, TOP, SIDE, BAND = 0.3, 0.22, 3.0, 0.15  # inches
RESOLUTIONS_LEFT, WIDTH, ROW_HEIGHT = 0.48, PAGE - 0.54, 0.44  # inches
BAR = 0.25  # half the height of a row's bars, in rows
GAPS = 0.08  # of the width, shared among the gaps of a row


@theme()
def plot_consensus(
    stability: Stability, clusters: ArrayLike, *, names: Names = None, colours: Colours = None
) -> Figure:
    """The consensus matrix by cluster, each with its most stable samples first.

    Of a large cohort, 400 evenly spaced samples are shown.

    Parameters
    ----------
    stability
        From `analysis.assess_stability`.
    clusters
        Each sample's cluster, from 1, in the order of the data that were refitted.
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> stability = analysis.assess_stability(model, data, n_resamples=5, random_state=0)
    >>> figure = plot_consensus(stability, model.labels_ + 1)
    """
    labels, palette = one_each(clusters, len(stability.samples)), Palette(names, colours)
    shown = _in_order(stability, labels, MAX_SAMPLES)
    legend = Legend({"": palette.legend(labels)}, SIDE)
    sheet = Sheet(COLUMN, TOP + SIDE + 0.36 + legend.height)
    shades = colormaps["Blues"](stability.consensus_of(shown))
    paint(sheet.overlay(), shades, CONSENSUS_LEFT, TOP, SIDE, SIDE)
    numbers, starts = np.unique(labels[shown], return_index=True)
    edges = SIDE * np.r_[starts / len(shown), 1]
    for k, start, width in zip(numbers.tolist(), edges[:-1], np.diff(edges), strict=True):
        sheet.box(CONSENSUS_LEFT + start, TOP - BAND - 0.02, width, BAND, palette.colour(k))
        sheet.box(CONSENSUS_LEFT - BAND / 2 - 0.02, TOP + start, BAND / 2, width, palette.colour(k))
        if width >= text_width(str(k)):
            sheet.write(
                CONSENSUS_LEFT + start + width / 2, TOP - BAND / 2 - 0.02, str(k), c=palette.ink(k)
            )
    scale_bar(sheet, "Blues", (CONSENSUS_LEFT, TOP + SIDE + 0.08), TICKS, SCALE)
    legend.draw(sheet, CONSENSUS_LEFT, TOP + SIDE + 0.36)
    return sheet


@theme()
def plot_consensus_by_k(
    stability: Stability, resolutions: Resolutions, numbers: Sequence[int] | None = None
) -> Figure:
    """The consensus matrix at each number of clusters, with its PAC.

    PAC, the proportion of ambiguous clustering, is low where the refits agree.

    Parameters
    ----------
    stability
        From `analysis.assess_stability`.
    resolutions
        From `analysis.compare_resolutions`, given those refits.
    numbers
        The numbers of clusters to draw. By default, all from 2 that most refits reached.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> stability = analysis.assess_stability(model, data, n_resamples=5, random_state=0)
    >>> resolutions = analysis.compare_resolutions(model.path_, stability)
    >>> figure = plot_consensus_by_k(stability, resolutions)
    """
    if "pac" not in resolutions.table:
        raise ValueError("The PAC needs refits: call compare_resolutions(path, stability).")
    pac = resolutions.table["pac"].dropna()
    drawn = [K for K in (pac.index if numbers is None else numbers) if K > 1 and K in pac.index]
    if not drawn:
        raise ValueError("Most refits did not reach any of these numbers of clusters.")
    step = (PAGE - MARGIN) / PANELS_IN_A_ROW
    side, height = step - 2 * MARGIN, ceil(len(drawn) / PANELS_IN_A_ROW) * (step + TOP)
    sheet = Sheet(PAGE, height + 0.36)
    sheet.overlay()  # for the scale bar
    for i, K in enumerate(drawn):
        row, column = divmod(i, PANELS_IN_A_ROW)
        left, top = MARGIN + column * step, row * (step + TOP) + TOP + MARGIN
        labels = resolutions.labels[K].to_numpy()
        refits = stability_at(stability, labels - 1)
        assert refits is not None
        shown = _in_order(refits, labels, MAX_SAMPLES // 2)
        axes = sheet.panel(left, top, side, side)
        axes.set_axis_off()
        axes.imshow(
            colormaps["Blues"](refits.consensus_of(shown), bytes=True), interpolation="none"
        )
        _, starts = np.unique(labels[shown], return_index=True)
        for k, (start, end) in enumerate(pairwise(side * np.r_[starts / len(shown), 1])):
            sheet.box(left + start, top - 0.06, end - start, 0.045, (MUTED, MISSING)[k % 2])
        sheet.write(left, top - 0.14, f"K = {K}, PAC {pac[K]:.2f}", "left")
    scale_bar(sheet, "Blues", (2 * MARGIN, height + MARGIN), TICKS, SCALE)
    return sheet


def _in_order(stability: Stability, labels: Integers, at_most: int) -> Integers:
    order = np.lexsort((-stability.samples, labels))
    return np.asarray(order[spaced(len(order), at_most)])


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
        Each sample's known label. Each bar then names its commonest label.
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
    axes = sheet.panel(RESOLUTIONS_LEFT, MARGIN, WIDTH, height)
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
        sheet.write(RESOLUTIONS_LEFT - MARGIN, y, f"K = {K}", "right")
        for k, left, width in zip(order, lefts, widths, strict=True):
            shade, ink = (palette.colour(k), palette.ink(k)) if chosen == K else (MISSING, INK)
            name = palette.name(k) if chosen == K and k in palette.names else None
            x, room = RESOLUTIONS_LEFT + WIDTH * left, WIDTH * width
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
