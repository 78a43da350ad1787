"""Kaplan-Meier curves with the numbers at risk."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from vbvarsel.p_values import p_equals
from vbvarsel.plotting.palette import Colours, Names, Palette, plot_label
from vbvarsel.plotting.sheet import COLUMN, LINE, MARGIN, Sheet, text_width
from vbvarsel.plotting.theme import dashes, theme

if TYPE_CHECKING:
    from vbvarsel.analysis.survival import Survival

TOP, HEIGHT, BELOW, MIN_WIDTH = 0.22, 2.0, 0.5, 2.2  # inches
FEW_AT_RISK = 5


@theme()
def plot_survival(
    survival: "Survival",
    time_label: str = "Time",
    event_label: str = "Survival probability",
    *,
    names: Names = None,
    colours: Colours = None,
) -> Figure:
    """Kaplan-Meier curves with the log-rank test. The numbers at risk are also the legend.

    A tick marks the end of a follow-up. A curve fades once fewer than five are at risk, and the
    axis ends when all have.

    Parameters
    ----------
    survival
        From `analysis.compare_survival`.
    time_label, event_label
        Of the axes, such as "Years since diagnosis" and "Overall survival".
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
