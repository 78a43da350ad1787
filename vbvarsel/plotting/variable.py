"""One variable by cluster."""

from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from vbvarsel.analysis.moments import one_each
from vbvarsel.arrays import Floats
from vbvarsel.plotting.palette import Colours, Names, Palette, Shading, plot_label
from vbvarsel.plotting.sheet import COLUMN, LINE, PAGE, Legend, Sheet, text_width
from vbvarsel.plotting.theme import INK, theme

LEFT, TOP, HEIGHT = 0.62, 0.12, 1.9  # inches
MAX_IN_A_COLUMN = 8


@theme()
def plot_variable(
    values: "pd.Series[Any] | ArrayLike",
    clusters: ArrayLike,
    label: str | None = None,
    *,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """One variable by cluster: each sample over a box of the quartiles, or shares of categories.

    Whiskers reach the furthest sample within 1.5 times the box's height.

    Parameters
    ----------
    values
        Each sample's number or category. Missing ones are left out, and not counted in n.
    clusters
        Each sample's cluster, from 1.
    label
        Of the vertical axis. The default is the name of `values`.
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> figure = plot_variable(data["proline"], cultivar + 1, names={1: "Barolo"})
    """
    if np.ndim(values) != 1:
        raise ValueError("Give the values of one variable, such as data['ESR1'].")
    column, palette = pd.Series(values), Palette(names, colours)
    labels, known = one_each(clusters, values), column.notna().to_numpy()
    if not known.any():
        raise ValueError(f"{column.name or 'The variable'} has no known value to draw.")
    numbers, column = np.unique(labels).tolist(), column[known]
    members = [labels[known] == k for k in numbers]
    is_number = pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)
    shading = None if is_number else palette.by_level(column)

    width = (COLUMN if len(numbers) <= MAX_IN_A_COLUMN else PAGE) - LEFT - 0.1
    ticks, upright = _ticks([plot_label(palette.names.get(k, k)) for k in numbers], members, width)
    below = 0.3 + (text_width(*ticks) if upright else LINE * max(t.count("\n") + 1 for t in ticks))
    legend = Legend({"": shading.legend if shading else []}, width)
    sheet = Sheet(LEFT + width + 0.1, TOP + HEIGHT + below + legend.height)
    axes = sheet.panel(LEFT, TOP, width, HEIGHT)
    legend.draw(sheet, LEFT, TOP + HEIGHT + below)
    name = "Value" if column.name is None else plot_label(column.name, 28)
    if shading is None:
        values_of = [column.to_numpy(np.float64)[rows] for rows in members]
        _boxes(axes, values_of, [palette.colour(k) for k in numbers])
    else:
        _shares(axes, shading, members)
        name = f"{name}, share of samples"
    axes.set_xticks(range(len(numbers)), ticks, rotation=90 * upright)
    axes.set(xlim=(-0.6, len(numbers) - 0.4), xlabel="Cluster", ylabel=label or name)
    return sheet


def _ticks(names: list[str], members: list[Any], width: float) -> tuple[list[str], bool]:
    """Each cluster's name and size, and whether they must stand upright for lack of room."""
    room, sizes = width / len(names), [f"n = {rows.sum():,}" for rows in members]
    letters = max(1, int(room / text_width("n")))
    lines = [
        [*wrap(name, letters, break_long_words=False), size]
        for name, size in zip(names, sizes, strict=True)
    ]
    if text_width(*(line for own in lines for line in own)) < room - 0.04:
        return ["\n".join(own) for own in lines], False
    return [f"{name}, {size}" for name, size in zip(names, sizes, strict=True)], True


def _boxes(axes: Axes, groups: list[Floats], shades: list[str]) -> None:
    rng, n = np.random.default_rng(0), sum(map(len, groups))
    for x, (values, shade) in enumerate(zip(groups, shades, strict=True)):
        spread = x + rng.uniform(-0.24, 0.24, len(values))
        axes.scatter(spread, values, np.clip(2000 / n, 1.5, 10), shade, alpha=0.7, lw=0)
    line = {"color": INK, "lw": 0.7}
    axes.boxplot(
        groups,
        positions=range(len(groups)),
        widths=0.62,
        showfliers=False,
        showcaps=False,
        boxprops=line,
        whiskerprops=line,
        medianprops=line | {"lw": 1.4},
    )
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))


def _shares(axes: Axes, shading: Shading, members: list[Any]) -> None:
    floor = np.zeros(len(members))
    for code, (_, shade) in enumerate(shading.legend):
        shares = [(shading.order[rows] == code).sum() / max(rows.sum(), 1) for rows in members]
        axes.bar(range(len(members)), shares, 0.7, floor, color=shade, lw=0)
        floor = floor + shares
    axes.set(ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
