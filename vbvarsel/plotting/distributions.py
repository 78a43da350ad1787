"""Samples by cluster: on one variable, or along the direction between two clusters."""

from math import ceil
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats
from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.moments import one_each
from vbvarsel.plotting.palette import Colours, Names, Palette, Shading, plot_label
from vbvarsel.plotting.sheet import COLUMN, LINE, PAGE, Legend, Sheet, text_width
from vbvarsel.plotting.theme import INK, theme

VARIABLE_LEFT, TOP, HEIGHT = 0.62, 0.12, 1.9  # inches
MAX_IN_A_COLUMN = 8
SEPARATION_LEFT, ABOVE, BELOW, BETWEEN = 0.16, 0.22, 0.24, 0.34  # inches
X_LABEL = "Position (the two clusters' means are at −1 and 1)"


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
        The label of the vertical axis. The default is the name of `values`.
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

    width = (COLUMN if len(numbers) <= MAX_IN_A_COLUMN else PAGE) - VARIABLE_LEFT - 0.1
    ticks, upright = _ticks([plot_label(palette.names.get(k, k)) for k in numbers], members, width)
    below = 0.3 + (text_width(*ticks) if upright else LINE * max(t.count("\n") + 1 for t in ticks))
    legend = Legend({"": shading.legend if shading else []}, width)
    sheet = Sheet(VARIABLE_LEFT + width + 0.1, TOP + HEIGHT + below + legend.height)
    axes = sheet.panel(VARIABLE_LEFT, TOP, width, HEIGHT)
    legend.draw(sheet, VARIABLE_LEFT, TOP + HEIGHT + below)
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


@theme()
def plot_separation(
    separation: pd.DataFrame,
    *,
    gaps: pd.DataFrame | None = None,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """A stacked histogram for each pair of neighbouring clusters. A gap shows as two peaks.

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
    step = (total - SEPARATION_LEFT - 0.08) / across
    bottom = (ABOVE + height + BELOW) * max(1, ceil(len(pairs) / across))
    legend = Legend({"": palette.legend(separation["cluster"])}, total - SEPARATION_LEFT - BETWEEN)
    sheet = Sheet(total, bottom + 0.18 + legend.height)
    for i, pair in enumerate(pairs):
        row, column = divmod(i, across)
        left = SEPARATION_LEFT + BETWEEN + step * column
        top = ABOVE + (ABOVE + height + BELOW) * row
        a, b = int(pair["first"].iloc[0]), int(pair["second"].iloc[0])
        _histogram(sheet.panel(left, top, step - BETWEEN, height), pair, (a, b), palette)
        test = "" if gaps is None else f": {p_equals(gaps.loc[[a], [b]].to_numpy().item())}"
        sheet.write(left + (step - BETWEEN) / 2 - 0.05, top - 0.1, f"Clusters {a} and {b}{test}")
    sheet.write(0.1, (ABOVE + bottom - BELOW) / 2, "Samples", rotation=90, rotation_mode="anchor")
    sheet.write((total + SEPARATION_LEFT + BETWEEN) / 2, bottom + 0.05, X_LABEL)
    legend.draw(sheet, SEPARATION_LEFT + BETWEEN, bottom + 0.17)
    return sheet


def _histogram(axes: Axes, pair: pd.DataFrame, clusters: tuple[int, int], palette: Palette) -> None:
    ends = np.quantile(pair["position"], [0.005, 0.995]) + np.array([-1e-9, 1e-9])
    bins = np.linspace(ends[0], ends[1], int(np.clip(1.5 * np.sqrt(len(pair)), 10, 40)) + 1)
    positions, floor = pair["position"].clip(*ends), np.zeros(len(bins) - 1)
    for k in clusters:
        top = floor + np.histogram(positions[pair["cluster"] == k], bins)[0]
        # Colours repeat among many clusters, so the second of two equal ones is paler.
        alike = k != clusters[0] and palette.colour(k) == palette.colour(clusters[0])
        style: dict[str, Any] = {"color": palette.colour(k), "alpha": 0.5 if alike else 1}
        axes.fill_between(bins, np.r_[floor, 0], np.r_[top, 0], step="post", lw=0, **style)
        floor = top
    axes.set(xticks=[-1, 0, 1], ylim=(0, 1.05 * floor.max()))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
