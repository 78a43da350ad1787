"""Figures on annealing: each schedule's effect, single fits, and annealing against restarts."""

import textwrap
from collections import defaultdict
from contextlib import suppress
from itertools import cycle
from math import ceil

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.estimates import Mean, paired
from vbbench.figures.drawing import COLUMN, MARKERS, NULLS, PAGE, Drawing
from vbbench.figures.simulations import condition
from vbbench.results import NotRun, RunResults
from vbbench.tables.summaries import CONTROL, runs_by_design
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import COLOURS, INK

SHOWN = {"1": "T = 1", "2": "Fixed at 2", "2G": "Geometric from 2", "2H": "Harmonic from 2"}
ITERATIONS = 25


def schedules_figure(name: str, results: RunResults) -> Drawing:
    panels: dict[Cell, dict[Cell, Floats]] = defaultdict(dict)
    for cell in results.all_cells():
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
    figure.supxlabel("ARI minus that at T = 1", size=8)
    caption = (
        "Mean difference in ARI from T = 1 on the same replicates and starts, with its 95% t "
        "interval, not adjusted for the number of comparisons. Right of the line, annealing "
        "helped. G cools geometrically, H harmonically, and a number alone is a fixed temperature."
    )
    return Drawing(figure, "Mean change in ARI from each annealing schedule", caption)


def traces_figure(name: str, results: RunResults) -> Drawing:
    cell = Cell("tableS2", "correlated_per_pair", "vbvarsel", "null=release, temperature=1")
    figure = Figure(figsize=(COLUMN, 4.2))
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[1, 2])
    reference = results.fits(cell)[0].diagnostics["elbo"]
    for (key, label), colour, line in zip(
        SHOWN.items(), COLOURS, ("-", ":", "--", "-."), strict=False
    ):
        trace = results.fits(cell.with_options(temperature=key))[0].diagnostics
        elbo = np.array(trace["elbo_trace"][:ITERATIONS]) - reference
        steps = np.arange(1, len(elbo) + 1)
        top.plot(steps, trace["temperature_trace"][:ITERATIONS], line, color=colour, label=label)
        bottom.plot(steps, elbo, line, color=colour, marker="o", markevery=[-1], ms=3)
    bottom.set_yscale("symlog", linthresh=100)
    bottom.yaxis.set_major_formatter("{x:,.0f}")
    bottom.xaxis.set_major_locator(MaxNLocator(integer=True))
    top.set(ylabel="Temperature")
    bottom.set(xlabel="Iteration", ylabel="ELBO minus the final one at T = 1")
    figure.legend(loc="outside upper center", ncols=2)
    caption = (
        f"The first replicate of Table S2 ({results.dataset(cell)['description']}), from the same "
        f"start and with the null model as in the authors' code, for at most {ITERATIONS} "
        "iterations. The ELBO is always evaluated at T = 1, so the curves are comparable. Its "
        "scale is linear within 100 of zero and logarithmic beyond."
    )
    return Drawing(figure, "Temperature and ELBO traces", caption)


def optima_figure(name: str, results: RunResults) -> Drawing:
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
        above.set(xlabel="ELBO minus the control's", ylim=(-0.05, 1.05))
        below.set(xlabel="Total iterations", xlim=(0, None), ylim=(-0.05, 1.05))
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
