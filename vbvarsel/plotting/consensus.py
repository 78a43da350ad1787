"""How often the refits put each pair of samples together."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vbvarsel.analysis.moments import one_each
from vbvarsel.analysis.stability import stability_at
from vbvarsel.arrays import Integers
from vbvarsel.auto.coding.units import spaced
from vbvarsel.plotting.palette import Colours, Names, Palette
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
from vbvarsel.plotting.theme import MISSING, MUTED, theme

if TYPE_CHECKING:
    from vbvarsel.analysis.resolutions import Resolutions
    from vbvarsel.analysis.stability import Stability

MAX_SAMPLES, PANELS_IN_A_ROW = 400, 5
TICKS, SCALE = {0: "0%", 0.5: "50%", 1: "100%"}, "Refits that put the pair together"
LEFT, TOP, SIDE, BAND = 0.3, 0.22, 3.0, 0.15  # inches


@theme()
def plot_consensus(
    stability: "Stability", clusters: ArrayLike, *, names: Names = None, colours: Colours = None
) -> Figure:
    """The consensus matrix by cluster, each with its steadiest samples first.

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
    paint(sheet.overlay(), shades, LEFT, TOP, SIDE, SIDE)
    numbers, starts = np.unique(labels[shown], return_index=True)
    edges = SIDE * np.r_[starts / len(shown), 1]
    for k, start, width in zip(numbers.tolist(), edges[:-1], np.diff(edges), strict=True):
        sheet.box(LEFT + start, TOP - BAND - 0.02, width, BAND, palette.colour(k))
        sheet.box(LEFT - BAND / 2 - 0.02, TOP + start, BAND / 2, width, palette.colour(k))
        if width >= text_width(str(k)):
            sheet.write(LEFT + start + width / 2, TOP - BAND / 2 - 0.02, str(k), c=palette.ink(k))
    scale_bar(sheet, "Blues", (LEFT, TOP + SIDE + 0.08), TICKS, SCALE)
    legend.draw(sheet, LEFT, TOP + SIDE + 0.36)
    return sheet


@theme()
def plot_consensus_by_k(
    stability: "Stability", resolutions: "Resolutions", numbers: Sequence[int] | None = None
) -> Figure:
    """The consensus matrix at each number of clusters, with its PAC. A low PAC is a clean matrix.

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
        raise ValueError("The resolutions must be compared with the refits, which give the PAC.")
    pac = resolutions.table["pac"].dropna()
    drawn = [K for K in (pac.index if numbers is None else numbers) if K > 1 and K in pac.index]
    if not drawn:
        raise ValueError("Most refits did not reach any of these numbers of clusters.")
    step = (PAGE - MARGIN) / PANELS_IN_A_ROW
    side, height = step - 2 * MARGIN, ceil(len(drawn) / PANELS_IN_A_ROW) * (step + TOP)
    sheet = Sheet(PAGE, height + 0.36)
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


def _in_order(stability: "Stability", labels: Integers, at_most: int) -> Integers:
    order = np.lexsort((-stability.samples, labels))
    return np.asarray(order[spaced(len(order), at_most)])
