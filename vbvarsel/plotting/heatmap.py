"""Variables against samples, grouped by cluster."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.markers import find_markers, leading_markers
from vbvarsel.analysis.moments import as_frame, one_each, with_indicators
from vbvarsel.plotting.palette import (
    Colours,
    Names,
    Palette,
    in_order,
    per_sample,
    plot_label,
    plot_labels,
)
from vbvarsel.plotting.sheet import MARGIN, PAGE, Legend, Sheet, paint, scale_bar, text_width
from vbvarsel.plotting.theme import INK, MISSING, theme

if TYPE_CHECKING:
    from vbvarsel.base import SelectingMixture

LIMIT = 2.5  # standard deviations
COLUMNS_AN_INCH = 200
WILD_TYPE = "#e3e6ea"
MIN_BLOCK_SHARE = 0.028  # of the heat map's width, so that a small cluster has room for its number
ROW, BAND, BAR, GAP = 0.112, 0.19, 0.135, 0.025  # inches


def plot_markers(
    model: "SelectingMixture",
    data: Any,
    known: Any = None,
    *,
    n_variables: int = 40,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """A heat map of each cluster's strongest markers.

    Parameters
    ----------
    model, data
        A fitted estimator, and the samples x variables that it was fitted to.
    n_variables
        The number of rows.
    known, names, colours
        As for `plot_heatmap`.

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
    return plot_heatmap(frame[best], clusters, known, names=names, colours=colours)


@theme()
def plot_heatmap(
    data: pd.DataFrame,
    clusters: ArrayLike,
    known: "pd.Series[Any] | pd.DataFrame | None" = None,
    *,
    names: Names = None,
    colours: Colours = None,
    order: Sequence[int] = (),
) -> Figure:
    """Variables in rows, and a block of samples for each cluster, under any annotation bars.

    A small cluster is widened. With over a thousand samples, neighbouring samples are averaged.

    Parameters
    ----------
    data
        Samples x variables. Each variable is standardised, and drawn in the order given.
    clusters
        Each sample's cluster, from 1.
    known
        Annotations of the samples: a Series for one bar, or a data frame for a bar a column.
        They order the samples of a cluster, the first bar first. Numbers with more than eight
        values are drawn on a scale.
    names
        The clusters' names, by number: `{1: "Luminal A"}`.
    colours
        Colours by a cluster's number or name, or by an annotation's level: `{1: "navy", "G3":
        "#b2182b"}`.
    order
        The clusters to draw first, from the left. Any others follow by their numbers.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> rows, bars = data[["alcohol", "flavanoids", "proline"]], data[["ash", "hue"]]
    >>> figure = plot_heatmap(rows, cultivar + 1, bars, names={1: "Barolo"}, colours={1: "navy"})
    """
    numbers = with_indicators(as_frame(data))
    z = ((numbers - numbers.mean()) / numbers.std(ddof=0)).to_numpy(np.float64, na_value=np.nan).T
    title = "Standard deviations from the variable's mean"
    if np.isnan(z).any():
        title += "; grey is missing"
    ticks = {0.5 + value / (2 * LIMIT): text for value, text in ((-2, "−2"), (0, "0"), (2, "2"))}
    shades = colormaps["RdBu_r"].with_extremes(bad=MISSING)
    cells = Cells((z + LIMIT) / (2 * LIMIT), plot_labels(numbers.columns), shades)
    labels, bars = one_each(clusters, data), _annotations(known, data)
    sheet, corner = _grid(cells, labels, bars, Palette(names, colours), order)
    scale_bar(sheet, "RdBu_r", corner, ticks, title)
    return sheet


@theme()
def plot_oncoprint(
    mutations: pd.DataFrame,
    clusters: ArrayLike,
    known: "pd.Series[Any] | pd.DataFrame | None" = None,
    *,
    names: Names = None,
    colours: Colours = None,
    order: Sequence[int] = (),
) -> Figure:
    """Genes in rows, each with its frequency, and each cluster's samples sorted by their mutations.

    Parameters
    ----------
    mutations
        Samples x genes, in the order to draw: 1 if mutated, 0 if not, and NaN if not sequenced.
    clusters, known, names, colours, order
        As for `plot_heatmap`.

    Examples
    --------
    >>> calls = pd.DataFrame({"TP53": [1, 1, 1, 0, 0, 1], "KRAS": [0, 0, 1, 1, 1, 0]})
    >>> figure = plot_oncoprint(calls, [1, 1, 1, 2, 2, 2])
    """
    calls = mutations.astype(float)
    rows = [
        f"{gene} ({share:.0%})"
        for gene, share in zip(plot_labels(calls.columns), calls.mean(), strict=True)
    ]
    shades = LinearSegmentedColormap.from_list("", [WILD_TYPE, INK]).with_extremes(bad="#ffffff")
    cells = Cells(calls.to_numpy().T, rows, shades, are_calls=True)
    labels, bars = one_each(clusters, calls), _annotations(known, calls)
    sheet, corner = _grid(cells, labels, bars, Palette(names, colours), order)
    key = [("Mutated", INK), ("Wild type", WILD_TYPE), ("Not sequenced", "#ffffff")]
    Legend({"": key[: 2 + calls.isna().any(axis=None)]}, PAGE).draw(sheet, *corner)
    return sheet


class Cells(NamedTuple):
    values: Floats  # rows x samples, from 0 to 1
    rows: list[str]
    shades: Colormap
    are_calls: bool = False  # mutation calls sort the samples, and get a line between rows


def _grid(
    cells: Cells,
    labels: Integers,
    known: dict[str, "pd.Series[Any]"],
    palette: Palette,
    first: Sequence[int],
) -> tuple[Sheet, tuple[float, float]]:
    """The sheet, and where the key to its colours goes."""
    z, rows = cells.values, cells.rows
    bars = {name: palette.shade(column) for name, column in known.items()}
    keys = [bar.order for bar in bars.values()]
    if cells.are_calls:
        keys = [-np.nan_to_num(row, nan=-1) for row in z]
    order, titles = np.lexsort([*reversed(keys), labels]), [*bars]

    left = 2 * MARGIN + text_width(*rows, *titles, "Cluster")
    numbers = np.array(in_order(np.unique(labels).tolist(), first))
    sizes = np.count_nonzero(labels == numbers[:, None], axis=1)
    widths = np.maximum(sizes / len(labels), MIN_BLOCK_SHARE)
    widths *= (PAGE - MARGIN - left - GAP * (len(widths) - 1)) / widths.sum()
    blocks = list(zip(numbers.tolist(), sizes, widths, strict=True))
    headings = {k: _heading(k, n, width, palette) for k, n, width in blocks}
    unnamed = [k for k, text in headings.items() if k in palette.names and text == str(k)]
    entries = {"Cluster ": palette.legend(unnamed), **{n: bar.legend for n, bar in bars.items()}}
    legend = Legend(entries, PAGE - MARGIN - left)
    top, height = MARGIN + BAND + GAP + BAR * len(bars) + GAP, ROW * max(len(rows), 4)
    sheet = Sheet(PAGE, top + height + 0.4 + legend.height)
    axes = sheet.overlay()

    x, bar_tops = left, MARGIN + BAND + GAP + BAR * np.arange(len(bars))
    for k, _, width in blocks:
        members = order[labels[order] == k]
        sheet.box(x, MARGIN, width, BAND, palette.colour(k))
        sheet.write(x + width / 2, MARGIN + BAND / 2, headings[k], color=palette.ink(k))
        for y, bar in zip(bar_tops, bars.values(), strict=True):
            paint(axes, bar.colours[None, members], x, y, width, BAR - GAP)
        block = _thinned(z[:, members], int(COLUMNS_AN_INCH * width))
        paint(axes, cells.shades(block), x, top, width, height)
        x += width + GAP
    middles = [*(bar_tops + (BAR - GAP) / 2), *(top + height * (np.r_[: len(z)] + 0.5) / len(z))]
    for y, text in zip([MARGIN + BAND / 2, *middles], ["Cluster", *titles, *rows], strict=True):
        sheet.write(left - MARGIN, y, text, "right")
    if cells.are_calls:
        axes.hlines(top + height * np.r_[1 : len(z)] / len(z), left, x, color="#ffffff", lw=1)
    legend.draw(sheet, left, top + height + 0.38)
    return sheet, (left, top + height + 0.1)


def _annotations(known: Any, data: pd.DataFrame) -> dict[str, "pd.Series[Any]"]:
    if known is None:
        return {}
    known = per_sample(known, data, "known")
    if not isinstance(known, pd.DataFrame):
        known = pd.Series(known).to_frame(getattr(known, "name", None) or "Known label")
    bars: dict[str, pd.Series[Any]] = {}
    for name, column in known.items():
        title = plot_label(str(name).replace("_", " "), 40)
        bars[f"{title} ({len(bars) + 1})" if title in bars else title] = column
    return bars


def _heading(k: int, size: int, width: float, palette: Palette) -> str:
    """The longest heading that fits the width."""
    name = palette.name(k) if k in palette.names else str(k)
    texts = (f"{name} (n = {size:,})", name)
    return next((text for text in texts if text_width(text) < width - 0.04), str(k))


def _thinned(block: Floats, width: int) -> Floats:
    """At most `width` columns, each the mean of neighbouring samples."""
    if block.shape[1] <= max(width, 1):
        return block
    groups = np.arange(block.shape[1]) * max(width, 1) // block.shape[1]
    return np.asarray(pd.DataFrame(block.T).groupby(groups).mean()).T
