"""A bound or another score, along a search or a run."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from vbvarsel.plotting.theme import ACCENT, GRID, MUTED, theme


@theme()
def plot_bound(bounds: Mapping[int, float], chosen: int, x_label: str, y_label: str) -> Figure:
    """`bounds` against their keys, with the `chosen` key marked."""
    figure = Figure(figsize=(4.6, 3.1), layout="constrained")
    axes = figure.subplots()
    x, y = zip(*sorted(bounds.items()), strict=True)
    axes.plot(x, y, "o-", color=MUTED, lw=1.2, ms=4 if len(x) < 50 else 0)
    if chosen in bounds:
        axes.plot(chosen, bounds[chosen], "o", color=ACCENT, ms=9)
        axes.axvline(chosen, color=ACCENT, lw=0.8, ls=":")
        above = axes.get_xaxis_transform()
        axes.text(chosen, 1.02, "Reported", transform=above, ha="center", color=ACCENT)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.grid(axis="y", color=GRID)
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure
