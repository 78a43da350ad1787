"""A bound or another score, along a search or a run."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from vbvarsel.plotting.theme import ACCENT, GRID, MUTED, theme

if TYPE_CHECKING:
    from vbvarsel.auto import AutoVBVarSel


def plot_evidence(model: "AutoVBVarSel", label: str = "Evidence") -> Figure:
    """The tempered bound at each number of clusters, as a gain over one cluster.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_evidence(model)
    """
    gains = {K: fit.score - model.path_[min(model.path_)].score for K, fit in model.path_.items()}
    return plot_bound(gains, model.n_clusters_, "Number of clusters, K", label)


@theme()
def plot_bound(bounds: Mapping[int, float], chosen: int, x_label: str, y_label: str) -> Figure:
    """`bounds` against their keys, with the `chosen` key marked.

    Examples
    --------
    >>> figure = plot_bound({1: 0.0, 2: 31.5, 3: 28.0}, 2, "Number of clusters", "Gain")
    """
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
