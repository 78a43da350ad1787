"""Accuracy, time and memory as the number of variables grows."""

from collections import defaultdict
from contextlib import suppress
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel.arrays import Floats
from vbvarsel.plotting.theme import COLOURS

PANELS = {"ari": "ARI", "seconds": "Seconds per fit", "allocated_mb": "Memory (MB)"}


def values(results: RunResults, cell: Cell, key: str) -> Floats:
    if key == "allocated_mb":
        return np.array([results.run(cell)["fits"][0].get(key, np.nan)])
    return results.values(cell, key)


def make(name: str, results: RunResults) -> Drawing:
    lines: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for cell in results.cells(name):
        with suppress(NotRun):
            if cell.method != "oracle" and results.rows(cell):
                is_real = results.dataset(cell).get("recipe", {}).get("maker") == "plant"
                noise = (
                    "Noise with a real cohort's correlations" if is_real else "Independent noise"
                )
                label = ", ".join(filter(None, [results.label(cell), wording.setting(cell)]))
                lines[noise][label].append(cell)
    if not lines:
        raise NotRun("No fit of this experiment finished.")

    labels = dict.fromkeys(label for methods in lines.values() for label in methods)
    styles = dict(zip(labels, zip(cycle(COLOURS), cycle(MARKERS)), strict=False))
    figure = Figure(figsize=(PAGE, 0.5 + 2.1 * len(lines)))
    grid = figure.subplots(len(lines), len(PANELS), sharex=True, sharey="col", squeeze=False)
    for (noise, methods), row in zip(lines.items(), grid, strict=True):
        for (key, quantity), axes in zip(PANELS.items(), row, strict=True):
            for label, cells in methods.items():
                cells.sort(key=lambda cell: results.dataset(cell)["p"])
                p, (colour, marker) = [results.dataset(c)["p"] for c in cells], styles[label]
                spreads = [np.nanpercentile(values(results, c, key), [25, 50, 75]) for c in cells]
                lower, median, upper = np.transpose(spreads)
                axes.fill_between(p, lower, upper, color=colour, alpha=0.15, lw=0)
                axes.plot(p, median, marker=marker, color=colour, ms=3.5, lw=1, label=label)
            axes.set(xscale="log", ylabel=quantity, yscale="linear" if key == "ari" else "log")
            axes.set_xticks(p, [f"{size:,}" for size in p])
            axes.yaxis.set_major_formatter("{x:g}")
            axes.minorticks_off()
            axes.grid(color="0.92", lw=0.5)
        row[0].set_ylim(-0.05, 1.05)
        row[1].set_title(noise)
    grid[-1, 1].set_xlabel("Variables")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    caption = (
        "The clusters of Table 1, with 5% of the variables relevant. Lines are medians and bands "
        "are quartiles; the table of the same name gives the numbers of runs. The correlated noise "
        "is Gaussian with variance 1, and has the correlations that a real cohort's genes have "
        "within its classes. Memory is the data plus the most that the first fit allocated, and "
        "leaves out Python and its libraries."
    )
    return Drawing(figure, "Accuracy, time and memory against the number of variables", caption)
