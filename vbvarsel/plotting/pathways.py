"""Gene sets by cluster."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from vbvarsel.auto.constants import LEVEL
from vbvarsel.plotting.palette import Colours, Names, Palette, in_order, plot_labels
from vbvarsel.plotting.sheet import MARGIN, PAGE, Legend, Sheet, paint, scale_bar, text_width
from vbvarsel.plotting.theme import INK, theme

LIMIT = 5  # the t statistic at either end of the colour scale
MAX_ROWS = 40
ROW, BAND, CELL = 0.14, 0.19, 0.7  # inches


@theme()
def plot_pathways(
    ranked: pd.DataFrame,
    n_sets: int = 5,
    *,
    names: Names = None,
    colours: Colours = None,
    order: Sequence[int] = (),
) -> Figure:
    """A heat map of each cluster's most up-regulated gene sets. A dot marks an FDR of at most 5%.

    Parameters
    ----------
    ranked
        From `analysis.rank_gene_sets`.
    n_sets
        The number of sets for each cluster. With many clusters there are fewer, so that 40 rows are
        enough.
    names, colours, order
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import analysis
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 9))).add_prefix("g")
    >>> ranked = analysis.rank_gene_sets(data, [1, 2] * 10, {"first": ["g0", "g1", "g2"]})
    >>> figure = plot_pathways(ranked)
    """
    palette, clusters = Palette(names, colours), in_order(sorted(set(ranked["cluster"])), order)
    t, fdr = (
        ranked.pivot(index="gene_set", columns="cluster", values=v)[clusters]
        for v in ("statistic", "fdr")
    )
    each = max(min(n_sets, MAX_ROWS // len(clusters)), 1)
    best = pd.unique(np.concatenate([t[k].nlargest(each).index for k in clusters]))
    shown = best[np.argsort(t.loc[best].to_numpy().argmax(axis=1), kind="stable")]
    rows = plot_labels(shown, 55)
    left = 2 * MARGIN + text_width(*rows)
    cell, top = min(CELL, (PAGE - MARGIN - left) / len(clusters)), MARGIN + BAND + 0.03
    named = [
        k for k in clusters if k in palette.names and text_width(palette.name(k)) > cell - 0.04
    ]
    legend, height = Legend({"": palette.legend(named)}, PAGE - 2 * MARGIN), ROW * len(rows)
    sheet = Sheet(PAGE, top + height + 0.4 + legend.height)
    shades = colormaps["RdBu_r"]((t.loc[shown].to_numpy() + LIMIT) / (2 * LIMIT))
    axes = sheet.overlay()
    paint(axes, shades, left, top, cell * len(clusters), height)
    for j, k in enumerate(clusters):
        sheet.box(left + cell * j, MARGIN, cell - 0.01, BAND, palette.colour(k))
        heading = palette.name(k) if k in palette.names and k not in named else str(k)
        sheet.write(left + cell * (j + 0.5), MARGIN + BAND / 2, heading, color=palette.ink(k))
    for i, row in enumerate(rows):
        sheet.write(left - MARGIN, top + ROW * (i + 0.5), row, "right")
    down, across = np.nonzero(fdr.loc[shown].to_numpy() <= LEVEL)
    axes.plot(
        left + cell * (across + 0.5), top + ROW * (down + 0.5), "o", ms=3, mfc="w", mec=INK, mew=0.4
    )
    ticks = {0: f"−{LIMIT}", 0.5: "0", 1: f"{LIMIT}"}
    title = "t statistic; a dot marks an FDR of at most 5%"
    scale_bar(sheet, "RdBu_r", (2 * MARGIN, top + height + 0.1), ticks, title)
    legend.draw(sheet, 2 * MARGIN, top + height + 0.38)
    return sheet
