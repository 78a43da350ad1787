"""How often the refits put each pair of samples together."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from vbvarsel.arrays import Integers
from vbvarsel.plotting.theme import colour, number_on, theme

if TYPE_CHECKING:
    from vbvarsel.analysis.stability import Stability

MAX_SAMPLES = 400
BAND, NUMBERED_SHARE = 0.055, 0.035  # of the matrix's side


@theme()
def plot_consensus(stability: "Stability", clusters: Integers) -> Figure:
    """The consensus matrix by cluster (from 1), each with its steadiest samples first.

    Of a large cohort, evenly spaced samples are shown.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> stability = analysis.assess_stability(model, data, n_resamples=5, random_state=0)
    >>> figure = plot_consensus(stability, model.labels_ + 1)
    """
    order = np.lexsort((-stability.samples, clusters))
    shown = order[np.linspace(0, len(order) - 1, min(len(order), MAX_SAMPLES)).round().astype(int)]
    figure = Figure(figsize=(4.6, 4.1), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(
        stability.consensus_of(shown),
        "Blues",
        vmin=0,
        vmax=1,
        extent=(0, 1, 1, 0),
        interpolation="none",
    )
    numbers, starts = np.unique(clusters[shown], return_index=True)
    edges = np.r_[starts / len(shown), 1]
    for k, left, right in zip(numbers.tolist(), edges[:-1], edges[1:], strict=True):
        axes.fill_between([left, right], -BAND, -0.008, color=colour(k), lw=0)
        axes.fill_betweenx([left, right], -BAND / 2, -0.008, color=colour(k), lw=0)
        if right - left >= NUMBERED_SHARE:
            number_on(axes, (left + right) / 2, -0.56 * BAND, k)
    axes.set(xlim=(-BAND / 2, 1), ylim=(1, -BAND), xticks=[], yticks=[], frame_on=False)
    bar = figure.colorbar(image, shrink=0.6, format=PercentFormatter(1), ticks=[0, 0.5, 1])
    bar.set_label("Refits that put the pair together", size=9)
    return figure
