"""The accuracy and the time of every method of Tables 1 to 4, with a row for each."""

from collections import defaultdict
from contextlib import suppress
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from vbbench import wording
from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import COLOURS, GRID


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

    def mean_ari(parts: list[Floats]) -> float:
        return float(np.mean([np.nanmean(ari) for _, ari in parts]))

    def overall(label: str) -> float:
        return float(np.mean([mean_ari(at_n[label]) for at_n in pooled.values() if label in at_n]))

    labels = sorted({label for at_n in pooled.values() for label in at_n})
    labels.sort(key=overall, reverse=True)
    figure = Figure(figsize=(PAGE, 1.0 + 0.22 * len(labels)))
    accuracy, time = figure.subplots(1, 2, sharey=True)
    for i, (n, style) in enumerate(
        zip(sorted(pooled), zip(cycle(COLOURS), cycle(MARKERS)), strict=False)
    ):
        (colour, marker), shift = style, 0.7 * ((i + 0.5) / len(pooled) - 0.5)
        y = np.array([labels.index(label) for label in pooled[n]]) + shift
        lower, median, upper = np.transpose(
            [np.nanpercentile(np.hstack(parts)[0], [25, 50, 75]) for parts in pooled[n].values()]
        )
        aris = list(map(mean_ari, pooled[n].values()))
        accuracy.plot(aris, y, marker, color=colour, ms=4, label=f"n = {n:,}")
        time.hlines(y, lower, upper, color=colour, lw=1)
        time.plot(median, y, marker, color=colour, ms=4)
    for axes in (accuracy, time):
        for row in range(0, len(labels), 2):
            axes.axhspan(row - 0.5, row + 0.5, color=GRID, alpha=0.6, lw=0)
        axes.tick_params(axis="y", length=0)
    accuracy.set_yticks(range(len(labels)), labels)
    accuracy.set(xlabel="Mean ARI", xlim=(-0.05, 1.05), ylim=(len(labels) - 0.5, -0.5))
    time.set(xscale="log", xlabel="Seconds per fit")
    time.xaxis.set_major_formatter("{x:g}")
    time.xaxis.set_minor_formatter(NullFormatter())
    figure.legend(loc="outside upper right", ncols=len(pooled), handletextpad=0.2)
    caption = (
        "All replicates of Tables 1 to 4, pooled, with the most accurate method first. The ARI is "
        "a mean, which unlike the median counts the odd failure. The time is a median with its "
        "quartiles. The times of the paper's five comparison methods are those of our NumPy "
        "re-implementations at the configured search effort, not those of the R packages."
    )
    return Drawing(figure, "Accuracy and time of each method", caption)
