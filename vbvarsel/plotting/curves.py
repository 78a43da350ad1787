"""Line plots: the evidence or the ELBO of a fit, and the agreement of a signature."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from vbvarsel.plotting.sheet import single_panel, text_width
from vbvarsel.plotting.theme import ACCENT, GRID, MUTED, theme

if TYPE_CHECKING:
    from vbvarsel.analysis.signature import Signature
    from vbvarsel.auto import AutoVBVarSel


def plot_evidence(model: "AutoVBVarSel", label: str = "Evidence") -> Figure:
    """The evidence for each number of clusters, as a gain over one cluster.

    The evidence is the ELBO, corrected for correlated variables: the `score` in `path_`.

    Parameters
    ----------
    model
        A fitted `AutoVBVarSel`.
    label
        The label of the vertical axis.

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
    """A score against a count, with one point marked as the one reported.

    Parameters
    ----------
    bounds
        The score at each count, such as a number of clusters or an iteration.
    chosen
        The count to mark.
    x_label, y_label
        The labels of the axes.

    Examples
    --------
    >>> figure = plot_bound({1: 0.0, 2: 31.5, 3: 28.0}, 2, "Number of clusters", "Gain")
    """
    x, y = zip(*sorted(bounds.items()), strict=True)
    widest = text_width(f"{min(y):,.1f}", f"{max(y):,.1f}", "100%")
    figure, axes = single_panel(1.8, left=0.3 + widest)
    axes.plot(x, y, "o-", color=MUTED, lw=1, ms=3 if len(x) < 50 else 0)
    if chosen in bounds:
        axes.plot(chosen, bounds[chosen], "o", color=ACCENT, ms=6, clip_on=False)
        axes.axvline(chosen, color=ACCENT, lw=0.6, ls=":")
        above = axes.get_xaxis_transform()
        side = "right" if chosen == x[-1] else "center"
        axes.text(chosen, 1.03, "Reported", transform=above, ha=side, color=ACCENT)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.grid(axis="y", color=GRID)
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure


@theme()
def plot_signature(signature: "Signature") -> Figure:
    """The cross-validated agreement with the whole fit, with the chosen length marked.

    Parameters
    ----------
    signature
        From `analysis.find_signature`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_signature(analysis.find_signature(data, model.labels_ + 1))
    """
    curve = dict(enumerate(signature.curve.tolist(), start=1))
    labels = "Number of variables", "Agreement on held-out samples"
    figure = plot_bound(curve, len(signature.terms), *labels)
    figure.axes[0].set(ylim=(0, 1.03), yticks=[0, 0.25, 0.5, 0.75, 1])
    figure.axes[0].yaxis.set_major_formatter(PercentFormatter(1))
    return figure
