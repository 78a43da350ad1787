"""Kaplan-Meier curves, and hazard ratios by cohort."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.survival import POOLED, PooledSurvival, Survival
from vbvarsel.plotting.palette import Colours, Names, Palette, in_order, plot_label, plot_labels
from vbvarsel.plotting.sheet import COLUMN, LINE, MARGIN, PAGE, Sheet, text_width
from vbvarsel.plotting.theme import MUTED, dashes, theme

TOP, HEIGHT, BELOW, MIN_WIDTH = 0.22, 2.0, 0.5, 2.2  # inches
FEW_AT_RISK = 5
PANELS_IN_A_ROW = 3
WIDEST = 10  # a forest plot's axis runs from 1 / WIDEST to WIDEST, or further for a pooled ratio
ROW, HEAD, FOOT = 0.16, 0.25, 0.65  # inches


@theme()
def plot_survival(
    survival: Survival,
    time_label: str = "Time",
    event_label: str = "Survival probability",
    *,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """Kaplan-Meier curves with the log-rank test. The numbers at risk are also the legend.

    A tick marks a censored sample. A curve fades once fewer than five samples are at risk, and the
    axis ends when all curves have faded.

    Parameters
    ----------
    survival
        From `analysis.compare_survival`.
    time_label, event_label
        The labels of the axes, such as "Years since diagnosis" and "Overall survival".
    names, colours
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import analysis
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> survival = analysis.compare_survival([1, 1, 1, 1, 2, 2, 2, 2], months, died)
    >>> figure = plot_survival(survival, "Months", "Overall survival")
    """
    groups, times = survival.table.index.tolist(), survival.curves["time"]
    numbers = [group if isinstance(group, int) else row for row, group in enumerate(groups, 1)]
    own = {k: str(group) for k, group in zip(numbers, groups, strict=True) if k != group}
    palette = Palette({**(names or {}), **own}, colours)
    end = max([times.median(), *times[survival.curves["at_risk"] >= FEW_AT_RISK]]) or 1
    ticks = [t for t in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, end) if 0 <= t <= end]
    left = MARGIN + 0.42 + text_width(*map(palette.name, numbers))
    width, table = max(COLUMN - left - 0.15, MIN_WIDTH), TOP + HEIGHT + BELOW
    sheet = Sheet(left + width + 0.15, table + LINE * (len(groups) + 0.8))
    axes = sheet.panel(left, TOP, width, HEIGHT)
    sheet.write(MARGIN, table, "Number at risk", "left")
    for row, (k, group) in enumerate(zip(numbers, groups, strict=True), 1):
        curve = survival.curves[survival.curves.index == group]
        line: dict[str, Any] = {"color": palette.colour(k), "ls": dashes(k), "lw": 1.1}
        x, y = np.r_[0, curve["time"]], np.r_[1, curve["survival"]]
        firm = (curve["at_risk"] >= FEW_AT_RISK).sum()
        axes.step(x[: firm + 1], y[: firm + 1], where="post", **line)
        axes.step(x[firm:], y[firm:], where="post", alpha=0.35, **line)
        ended = curve[curve["censored"] > 0]
        axes.plot(ended["time"], ended["survival"], "|", color=palette.colour(k), ms=3, mew=0.5)
        level = table + LINE * row
        key = Line2D([MARGIN, MARGIN + 0.17], [level] * 2, transform=sheet.inches, **line)
        sheet.add_artist(key)
        sheet.write(MARGIN + 0.23, level, palette.name(k), "left")
        at_risk = np.r_[curve["at_risk"], 0][np.searchsorted(curve["time"], ticks)]
        for time, n in zip(ticks, at_risk, strict=True):
            sheet.write(left + width * (time / end + 0.02) / 1.04, level, f"{n:,}")
    test = f"Log-rank {p_equals(survival.p_value)}{', by permutation' * survival.permuted}"
    axes.text(0.03, 0.04, test, transform=axes.transAxes)
    axes.set(xlim=(-0.02 * end, 1.02 * end), ylim=(0, 1.02), xticks=ticks)
    axes.set(xlabel=plot_label(time_label, 44), ylabel=plot_label(event_label, 38))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    return sheet


@theme()
def plot_forest(
    pooled: PooledSurvival,
    *,
    names: Names = None,
    colours: Colours = None,
    order: Sequence[int] = (),
) -> Figure:
    """Each cluster's hazard ratio against the reference, in each cohort and pooled.

    Lines are 95% intervals, and a square's area follows the weight of its cohort. A ratio beyond
    the axis is a triangle at its edge, and one that cannot be estimated is left out.

    Parameters
    ----------
    pooled
        From `analysis.pool_survival`.
    names, colours, order
        As for `plot_heatmap`.

    Examples
    --------
    >>> from vbvarsel import analysis
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> pooled = analysis.pool_survival(list("abababab"), [1, 1, 1, 1, 2, 2, 2, 2], months, died)
    >>> figure = plot_forest(pooled)
    """
    palette, table = Palette(names, colours), pooled.table
    clusters = [k for k in in_order(table.loc[POOLED].index, order) if k != pooled.reference]
    totals = table.groupby("cohort", sort=False)[["events", "size"]].sum()
    cohorts = [*plot_labels(totals.index[:-1]), "Pooled"]
    counts = [f"{events:,} / {size:,}" for events, size in totals.to_numpy()]
    left = 4 * MARGIN + text_width(*cohorts, "Cohort") + text_width(*counts, "Events / n")
    across, height = min(len(clusters), PANELS_IN_A_ROW), ROW * (len(cohorts) + 1)
    step, band = (PAGE - left) / across, HEAD + height + FOOT
    sheet = Sheet(PAGE, band * ceil(len(clusters) / across) + 2 * LINE)
    overall = table.loc[POOLED, ["lower", "upper"]].to_numpy(np.float64)
    limit = float(np.exp(np.fmax.reduce(np.abs(np.log(overall)), None, initial=np.log(WIDEST))))
    for i, k in enumerate(clusters):
        row, column = divmod(i, across)
        top, x = row * band + HEAD, left + column * step + 0.12
        ratios = pd.DataFrame(table.xs(k, level="cluster")).reindex(totals.index)
        axes = sheet.panel(x, top, step - 0.27, height)
        _panel(axes, ratios, palette.colour(k), limit)
        sheet.write(x + (step - 0.27) / 2, top - 0.1, palette.name(k))
        if not column:
            lines = zip(["Cohort", *cohorts], ["Events / n", *counts], strict=True)
            for j, (cohort, count) in enumerate(lines):
                y = top + ROW * (j - 0.5 + 0.5 * (j == len(cohorts))) if j else top - 0.1
                sheet.write(MARGIN, y, cohort, "left")
                sheet.write(left - MARGIN, y, count, "right")
    model = "Cox model stratified by cohort"
    if pooled.covariates:
        model += f", adjusted for {plot_label(', '.join(pooled.covariates), 45)}"
    notes = [
        f"Reference: {palette.name(pooled.reference)}. {model}.",
        f"Difference between clusters: {p_equals(pooled.p_value)}.",
    ]
    if not np.isnan(pooled.heterogeneity_p_value):
        notes[1] += f" Heterogeneity between cohorts: {p_equals(pooled.heterogeneity_p_value)}."
    for j, note in enumerate(notes):
        sheet.write(MARGIN, sheet.get_figheight() - LINE * (2 - j), note, "left")
    return sheet


def _panel(axes: Axes, ratios: pd.DataFrame, colour: str, limit: float) -> None:
    """The last row is the pooled one."""
    estimate, lower, upper = ratios[["hazard_ratio", "lower", "upper"]].to_numpy(np.float64).T
    y = np.arange(len(ratios)) + 0.5
    with np.errstate(divide="ignore"):
        weight = np.nan_to_num(1 / np.log(upper / lower)[:-1] ** 2)
    axes.axvline(1, color=MUTED, lw=0.5)
    left, right = np.maximum(lower, 1 / limit), np.minimum(upper, limit)
    axes.hlines(y[:-1], left[:-1], right[:-1], color=colour, lw=0.8)
    areas = 4 + 26 * weight / (weight.max() or 1)
    axes.scatter(estimate[:-1], y[:-1], areas, colour, marker="s", lw=0)
    edges = (">", limit, estimate > limit), ("<", 1 / limit, estimate < 1 / limit)
    for marker, edge, beyond in edges:
        axes.plot(np.full(beyond.sum(), edge), y[beyond], marker, color=colour, ms=3, clip_on=False)
    corners = [lower[-1], estimate[-1], upper[-1], estimate[-1]]
    axes.fill(corners, y[-1] + 0.5 + np.array([0, -0.35, 0, 0.35]), color=colour, lw=0)
    found = f"pooled {estimate[-1]:.2f} ({lower[-1]:.2f} to {upper[-1]:.2f})"
    ticks = [0.2, 0.5, 1, 2, 5] if limit < 3 * WIDEST else [0.1, 1, 10]
    axes.set(xscale="log", xlim=(1 / limit, limit), ylim=(len(ratios) + 1, 0), yticks=[])
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel("Hazard ratio" + f"\n{found}" * (not np.isnan(estimate[-1])))
    axes.spines["left"].set_visible(False)
