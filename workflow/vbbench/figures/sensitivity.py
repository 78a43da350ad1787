"""Accuracy against b0, the prior that the paper finds hardest to set."""

import numpy as np
from matplotlib.figure import Figure

from vbbench import wording
from vbbench.claims.published import METRICS
from vbbench.figures.drawing import COLUMN, MARKERS, NULLS, Drawing
from vbbench.results import NotRun, RunResults


def make(name: str, results: RunResults) -> Drawing:
    cells = [cell for cell in results.cells("sensitivity") if "w" in cell.options()]
    if not cells:
        raise NotRun("The sensitivity experiment does not vary w.")
    figure = Figure(figsize=(COLUMN, 4.6))
    panels = figure.subplots(3, 1, sharex=True)
    for axes, metric in zip(panels, ("ari", "relevant", "irrelevant"), strict=True):
        axes.axvspan(0.1, 1, color="0.93", lw=0)
        for (null, colour), marker in zip(NULLS.items(), MARKERS, strict=False):
            if curve := [cell for cell in cells if cell.options().get("null") == null]:
                w = [float(cell.options()["w"]) for cell in curve]
                lower, median, upper = np.transpose(
                    [np.nanpercentile(results.values(c, metric), [25, 50, 75]) for c in curve]
                )
                axes.fill_between(w, lower, upper, color=colour, alpha=0.2, lw=0)
                label = wording.option("null", null)
                axes.plot(w, median, color=colour, marker=marker, ms=3, label=label)
        axes.set(xscale="log", ylim=(-0.05, 1.05), ylabel=METRICS[metric].label)
    panels[-1].set_xlabel("w, the paper's b0 (Gamma rate 1 / 2w)")
    panels[-1].xaxis.set_major_formatter("{x:g}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    caption = (
        f"Median and quartiles of {len(results.rows(cells[0]))} replicates "
        f"({results.dataset(cells[0])['description']}) at T = 1. Grey marks the range in the "
        "paper's priors table. Read as the Gamma rate, as the equations have it, that range would "
        "be w from 0.5 to 5."
    )
    return Drawing(figure, "Sensitivity to b0", caption)
