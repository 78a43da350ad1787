"""Time against accuracy for every method of Tables 1 to 4."""

from collections import defaultdict
from contextlib import suppress
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from vbbench import wording
from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel.arrays import Floats
from vbvarsel.plotting.theme import COLOURS


def make(name: str, results: RunResults) -> Drawing:
    pooled: dict[int, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for cell in (cell for experiment in results.outline for cell in results.cells(experiment)):
        if cell.method not in ("oracle", "random"):
            label = ", ".join(filter(None, [results.label(cell), wording.setting(cell)]))
            with suppress(NotRun):
                points = np.array([results.values(cell, key) for key in ("seconds", "ari")])
                pooled[results.dataset(cell)["n"]][label].append(points)
    if not pooled:
        raise NotRun("No fit of Tables 1 to 4 finished.")

    labels = dict.fromkeys(label for methods in pooled.values() for label in methods)
    styles = dict(zip(labels, zip(cycle(COLOURS), cycle(MARKERS)), strict=False))
    figure = Figure(figsize=(PAGE, 4.4))
    panels = figure.subplots(1, len(pooled), sharey=True, squeeze=False)[0]
    for axes, (n, methods) in zip(panels, sorted(pooled.items()), strict=True):
        for label, parts in methods.items():
            seconds, (colour, marker) = np.hstack(parts)[0], styles[label]
            x, y = np.nanmedian(seconds), np.mean([np.nanmean(ari) for _, ari in parts])
            axes.plot(np.nanpercentile(seconds, [25, 75]), [y, y], color=colour, lw=0.8)
            axes.plot(x, y, marker, color=colour, ms=6, mec="white", mew=0.4, label=label)
        axes.set(xscale="log", xlabel="Seconds per fit", title=f"n = {n:,}", ylim=(-0.05, 1.05))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(color="0.92", lw=0.5)
    panels[0].set_ylabel("Mean ARI")
    handles = panels[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside lower center", ncols=3, fontsize=7, handletextpad=0.2)
    caption = (
        "All replicates of Tables 1 to 4, pooled: median time with its quartiles, and mean ARI, "
        "which unlike the median counts the odd failure. The times of the paper's five comparison "
        "methods are those of our NumPy re-implementations at the configured search effort, not "
        "those of the R packages."
    )
    return Drawing(figure, "Time against accuracy", caption)
