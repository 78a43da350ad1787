"""How often the refits put each pair of samples together."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vbvarsel.analysis.moments import one_each
from vbvarsel.plotting.palette import Colours, Names, Palette
from vbvarsel.plotting.sheet import COLUMN, Legend, Sheet, paint, scale_bar, text_width
from vbvarsel.plotting.theme import theme

if TYPE_CHECKING:
    from vbvarsel.analysis.stability import Stability

MAX_SAMPLES = 400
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
    order = np.lexsort((-stability.samples, labels))
    shown = order[np.linspace(0, len(order) - 1, min(len(order), MAX_SAMPLES)).round().astype(int)]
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
    ticks = {0: "0%", 0.5: "50%", 1: "100%"}
    scale_bar(sheet, "Blues", (LEFT, TOP + SIDE + 0.08), ticks, "Refits that put the pair together")
    legend.draw(sheet, LEFT, TOP + SIDE + 0.36)
    return sheet
