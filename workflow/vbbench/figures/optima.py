"""The bound against the ARI, and what annealing and restarts buy for their cost."""

import textwrap
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbbench.tables.optima import CONTROL, runs_by_design
from vbvarsel.plotting.theme import COLOURS, INK


def make(name: str, results: RunResults) -> Drawing:
    if not (designs := runs_by_design(results, name)):
        raise NotRun("No design has both plain fits and fits started at the true labels.")
    figure = Figure(figsize=(PAGE, 4.9))
    top, bottom = figure.subplots(2, len(designs), sharey="row", squeeze=False)
    for (design, schedules), above, below in zip(designs.items(), top, bottom, strict=True):
        control = schedules[CONTROL]
        others = {label: runs for label, runs in schedules.items() if label != CONTROL}
        for (label, runs), colour, marker in zip(others.items(), cycle(COLOURS), cycle(MARKERS)):
            if label in list(others)[:2]:  # more would hide one another
                gain = (runs.elbo - control.elbo).ravel()
                above.plot(gain, runs.ari.ravel(), marker, color=colour, ms=2.2, mew=0, alpha=0.55)
            best = [runs.first(starts + 1) for starts in range(len(runs.elbo))]
            cost, ari = ([np.mean(getattr(b, key)) for b in best] for key in ("iterations", "ari"))
            below.plot(cost, ari, marker=marker, color=colour, ms=3.5, lw=1, label=label)
        above.axvline(0, color=INK, lw=0.7, ls="--")
        below.axhline(control.ari.mean(), color=INK, lw=0.7, ls="--", label=CONTROL)
        above.locator_params(axis="x", nbins=3)
        title = design.partition("relevant, ")[2] or design
        above.set_title(
            textwrap.fill(title[0].upper() + title[1:] if title != design else title, 22)
        )
        above.set(xlabel="ELBO less the control's", ylim=(-0.05, 1.05))
        below.set(xlabel="Iterations in all", xlim=(0, None), ylim=(-0.05, 1.05))
    top[0].set_ylabel("ARI of a single start")
    bottom[0].set_ylabel("Mean ARI with restarts")
    figure.legend(*bottom[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    caption = (
        "Above, each point is one start, with one of the first two schedules of the legend. Points "
        "to the right of the dashed line end at a higher ELBO than a fit that is started at the "
        "true labels. Below, each further point of a line adds one restart, and the start with the "
        "highest ELBO is kept. All fits use the null model of the authors' code. 2G cools "
        "geometrically from T = 2, and 2H harmonically."
    )
    return Drawing(figure, "The ELBO against the ARI, and annealing against restarts", caption)
