"""Kaplan-Meier curves with the numbers at risk."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from vbvarsel.plotting.theme import GRID, INK, colour, dashes, plot_label, theme

if TYPE_CHECKING:
    from vbvarsel.analysis.survival import Survival

CURVES_HEIGHT, ROW_HEIGHT = 3.1, 0.2  # inches
FEW_AT_RISK = 5


@theme()
def plot_survival(survival: "Survival", time_label: str = "Time") -> Figure:
    """A tick marks the end of a follow-up. The rows of numbers at risk are also the legend.

    A curve fades once fewer than five are at risk, and the axis ends when all have.

    Examples
    --------
    >>> from vbvarsel import analysis
    >>> months, died = [5, 9, 20, 31, 12, 40, 44, 60], [1, 1, 0, 1, 1, 0, 1, 0]
    >>> survival = analysis.compare_survival([1, 1, 1, 1, 2, 2, 2, 2], months, died)
    >>> figure = plot_survival(survival, "Months")
    """
    names, times = survival.table.index.tolist(), survival.curves["time"]
    end = max([times.median(), *times[survival.curves["at_risk"] >= FEW_AT_RISK]]) or 1
    rows_height = ROW_HEIGHT * (len(names) + 1)
    figure = Figure(figsize=(5.4, CURVES_HEIGHT + rows_height + 0.6), layout="constrained")
    axes, rows = figure.subplots(2, height_ratios=[CURVES_HEIGHT, rows_height])
    ticks = [t for t in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, end) if 0 <= t <= end]
    for row, name in enumerate(names):
        curve = survival.curves[survival.curves.index == name]
        k = name if isinstance(name, int) else row + 1
        line = {"color": colour(k), "ls": dashes(k), "lw": 1.6}
        x, y = np.r_[0, curve["time"]], np.r_[1, curve["survival"]]
        firm = (curve["at_risk"] >= FEW_AT_RISK).sum()
        axes.step(x[: firm + 1], y[: firm + 1], where="post", **line)
        axes.step(x[firm:], y[firm:], where="post", alpha=0.35, **line)
        ended = curve[curve["censored"] > 0]
        axes.plot(ended["time"], ended["survival"], "|", color=colour(k), ms=4, mew=0.7)
        rows.plot([-0.115 * end, -0.055 * end], [row, row], clip_on=False, **line)
        at_risk = np.r_[curve["at_risk"], 0][np.searchsorted(curve["time"], ticks)]
        for time, n in zip(ticks, at_risk, strict=True):
            rows.text(time, row, f"{n:,}", ha="center", va="center_baseline", size=9)
    limits = (-0.02 * end, 1.02 * end)
    axes.set(xlim=limits, ylim=(0, 1.02), xticks=ticks, ylabel="Without the event")
    axes.set_xlabel(plot_label(time_label, 50))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y", color=GRID)
    rows.set(xlim=limits, ylim=(len(names) - 0.5, -0.5), xticks=[], frame_on=False)
    rows.set_yticks(range(len(names)), [plot_label(str(name), 12) for name in names])
    rows.tick_params(length=0, pad=34, labelcolor=INK, labelsize=9)
    rows.set_title("Number at risk, by cluster", loc="left", size=9)
    return figure
