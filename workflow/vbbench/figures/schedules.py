"""What each schedule gains over T = 1 on the same data and start."""

import textwrap
from collections import defaultdict
from contextlib import suppress
from math import ceil

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vbbench import wording
from vbbench.claims.estimate import Mean, paired
from vbbench.claims.published import Cell
from vbbench.figures.distributions import condition
from vbbench.figures.drawing import MARKERS, NULLS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats


def make(name: str, results: RunResults) -> Drawing:
    panels: dict[Cell, dict[Cell, Floats]] = defaultdict(dict)
    for cell in (cell for experiment in results.outline for cell in results.cells(experiment)):
        if cell.options().get("temperature", "1") != "1" and "null" in cell.options():
            plain = cell.with_options(temperature="1")
            with suppress(NotRun):
                annealed, before = paired(results.values(cell, "ari"), results.values(plain, "ari"))
                panels[plain.with_options(null="release")][cell] = annealed - before
    if not panels:
        raise NotRun("No experiment has both T = 1 and another schedule.")

    rows = ceil(len(panels) / 4)
    figure = Figure(figsize=(PAGE, 0.5 + 2.2 * rows))
    grid = figure.subplots(rows, 4, sharex=True, sharey=True, squeeze=False).ravel()
    schedules = list(dict.fromkeys(c.options()["temperature"] for p in panels.values() for c in p))
    markers = dict(zip(NULLS, MARKERS, strict=False))
    for axes, (plain, gains) in zip(grid, panels.items(), strict=False):
        axes.axvline(0, color="0.6", lw=0.6)
        for cell, gain in gains.items():
            null = cell.options()["null"]
            y = schedules.index(cell.options()["temperature"]) + (0.17 if null == "mle" else -0.17)
            if found := Mean.of(gain):
                margin, marker = found.ends[1] - found.mean, markers[null]
                axes.errorbar(
                    found.mean, y, xerr=margin, fmt=marker, color=NULLS[null], ms=2.5, lw=0.8
                )
        title = f"{wording.numbered(plain.experiment)}: {condition(results, plain)}"
        axes.set_title(textwrap.fill(title, 24), size=7.5)
    grid[0].set_yticks(range(len(schedules)), [f"T = {schedule}" for schedule in schedules])
    grid[0].invert_yaxis()
    for axes in grid[len(panels) :]:
        axes.set_axis_off()
    handles = [
        Line2D([], [], color=colour, marker=markers[null], ms=3, label=wording.option("null", null))
        for null, colour in NULLS.items()
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=2)
    figure.supxlabel("ARI less that at T = 1", size=8)
    caption = (
        "Mean difference in ARI from T = 1 on the same replicates and starts, with its 95% t "
        "interval, not adjusted for the number of comparisons. Right of the line, annealing "
        "helped. G cools geometrically, H harmonically, and a bare number stays fixed."
    )
    return Drawing(figure, "What each schedule gains over T = 1 in the mean", caption)
