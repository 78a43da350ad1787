"""Figures of the paper's simulations: every replicate, and each method's accuracy and time."""

import textwrap
from collections import defaultdict
from contextlib import suppress
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from vbbench import wording
from vbbench.claims import measures
from vbbench.claims.published import METRICS, Cell, published_cells
from vbbench.estimates import Spread
from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK

OURS, THEIRS = COLOURS[0], COLOURS[2]


class Layout(NamedTuple):
    title: str
    metrics: tuple[str, ...]


LAYOUTS = {
    "accuracy": Layout("VBVarSel's ARI in Tables 1 to 4", ("ari",)),
    "selection": Layout("VBVarSel's selection in Tables 1 to 4", ("relevant", "irrelevant")),
    "heavy_tails": Layout("VBVarSel with heavy tails", ("ari", "relevant")),
    "annealing": Layout("The ARI with and without annealing", ("ari",)),
}
AXIS_LABELS = {
    "relevant": "Share of relevant variables kept",
    "irrelevant": "Share of the others dropped",
}


def replicates_figure(name: str, results: RunResults) -> Drawing:
    cells = [c for c in published_cells() if c.method == "vbvarsel" and results.has_finished(c)]
    if not cells:
        raise NotRun("No fit of VBVarSel in these tables finished.")
    figure = by_schedule(results, cells) if name == "annealing" else by_cell(results, cells, name)
    handles = [
        Line2D([], [], ls="", marker="o", ms=2.5, color=OURS, alpha=0.6, label="one of our runs"),
        Line2D([], [], ls="", marker="|", ms=9, mew=1.6, color=INK, label="our median"),
        Line2D([], [], ls="", marker="o", ms=4, mfc="white", color=INK, label="our mean"),
        Line2D([], [], marker="D", ms=3.5, lw=1, color=ACCENT, label="paper: median, quartiles"),
    ]
    if any(len(of_release(results, cell, "ari")) for cell in cells):
        label = "one run of the authors' code"
        handles.append(Line2D([], [], ls="", marker="x", ms=3.5, color=THEIRS, label=label))
    has_own = any(len(measures.authors_values(results, cell, "ari")) for cell in cells)
    if has_own:
        label = "paper: one of its runs"
        handles.insert(4, Line2D([], [], ls="", marker="+", ms=4, color=ACCENT, label=label))
    columns = 3 if len(handles) > 5 else 5
    figure.legend(
        handles=handles,
        loc="outside upper center",
        ncols=columns,
        columnspacing=1.2,
        handletextpad=0.3,
    )
    counts = sorted({len(results.rows(cell)) for cell in cells})
    runs = " or ".join(f"{count:,}" for count in counts)
    caption = (
        f"Each row has {runs} runs, each on new data, with the null model as in the authors' code."
    )
    if has_own:
        caption += " The paper's own runs are those that its authors published with their code."
    if any(map(results.departure, cells)):
        caption += " Where the config departs from the paper's design, no published value is drawn."
    if name == "annealing":
        if len(counts) > 1:
            caption += (
                f" The median and mean are of all runs, and the dots are the first {counts[0]:,}."
            )
        caption += (
            " The rows of a panel share their data and starts. G cools geometrically, H "
            "harmonically, and a number alone is a fixed temperature."
        )
    return Drawing(figure, LAYOUTS[name].title, caption)


def by_cell(results: RunResults, cells: list[Cell], name: str) -> Figure:
    metrics = LAYOUTS[name].metrics
    figure = Figure(figsize=(PAGE, 0.8 + 0.3 * len(cells)))
    panels = figure.subplots(1, len(metrics), sharey=True, squeeze=False)[0]
    labels = [results.dataset(cell)["description"].removesuffix(", standardised") for cell in cells]
    for axes, metric in zip(panels, metrics, strict=True):
        strips(axes, results, dict(zip(cells, labels, strict=True)), metric)
        lowest = min(axes.dataLim.x0, 0.9)
        axes.set_xlim(np.array([lowest, 1]) + np.array([-0.03, 0.03]) * (1 - lowest))
        axes.set_xlabel(AXIS_LABELS.get(metric, METRICS[metric].label))
    return figure


def by_schedule(results: RunResults, cells: list[Cell]) -> Figure:
    # A row with ten times the dots would seem to have ten times the bad runs.
    dots = min(len(results.rows(cell)) for cell in cells)
    scenarios = defaultdict(list)
    for cell in cells:
        scenarios[cell.with_options(temperature="1")].append(cell)
    rows = -(-len(scenarios) // 2)
    figure = Figure(figsize=(PAGE, 0.6 + 1.45 * rows))
    grid = figure.subplots(rows, 2, sharex=True, squeeze=False).T.ravel()
    for axes, (plain, members) in zip(grid, scenarios.items(), strict=False):
        labels = {cell: f"T = {cell.options()['temperature']}" for cell in members}
        strips(axes, results, labels, "ari", dots)
        title = f"{wording.numbered(plain.experiment)}: {condition(results, plain)}"
        axes.set_title(textwrap.fill(title, 55), loc="left")
    for axes in grid[len(scenarios) :]:
        axes.set_axis_off()
    figure.supxlabel("ARI", size=8)
    return figure


def condition(results: RunResults, cell: Cell) -> str:
    """What sets a scenario of Tables S2 to S6 apart."""
    departure: str = results.dataset(cell)["description"].partition("relevant, ")[2]
    return departure or f"w = {cell.options().get('w', 'default')}"


def of_release(results: RunResults, cell: Cell, metric: str) -> Floats:
    theirs = cell.by_release()
    return results.values(theirs, metric) if results.has_finished(theirs) else np.empty(0)


def strips(
    axes: Axes, results: RunResults, rows: dict[Cell, str], metric: str, dots: int | None = None
) -> None:
    jitter = np.random.default_rng(0)
    for y, cell in enumerate(rows):
        ours, theirs = results.values(cell, metric), of_release(results, cell, metric)
        if y % 2 == 0:
            axes.axhspan(y - 0.5, y + 0.5, color=GRID, alpha=0.6, lw=0)
        shown = ours[:dots]
        height = y + jitter.uniform(-0.2, 0.2, len(shown))
        axes.scatter(
            shown, height, s=5, color=OURS, alpha=min(0.6, 4 / np.sqrt(len(shown) + 1)), lw=0
        )
        axes.plot([np.nanmedian(ours)] * 2, [y - 0.24, y + 0.24], color=INK, lw=1.6)
        axes.plot(np.nanmean(ours), y, "o", ms=4, mfc="white", color=INK)
        axes.plot(theirs, np.full(len(theirs), y + 0.35), "x", ms=3, mew=0.7, color=THEIRS)
        if results.departure(cell):
            continue
        paper = Spread.parse(published_cells()[cell][metric])
        own = measures.authors_values(results, cell, metric)
        axes.plot(own, np.full(len(own), y - 0.35), "+", ms=4, mew=0.6, color=ACCENT)
        axes.plot([paper.lower, paper.upper], [y - 0.35] * 2, color=ACCENT, lw=1)
        axes.plot(paper.median, y - 0.35, "D", ms=3, color=ACCENT)
    axes.set_yticks(range(len(rows)), rows.values())
    axes.tick_params(axis="y", length=0)
    axes.set(xlim=(-0.03, 1.03), ylim=(len(rows) - 0.5, -0.5))


def time_accuracy_figure(name: str, results: RunResults) -> Drawing:
    pooled: dict[int, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for cell in results.all_cells():
        if cell.method not in ("oracle", "random"):
            label = ", ".join(filter(None, [results.label(cell), wording.settings(cell.options())]))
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
    for i, (n, colour, marker) in enumerate(zip(sorted(pooled), cycle(COLOURS), cycle(MARKERS))):
        shift = 0.7 * ((i + 0.5) / len(pooled) - 0.5)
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
        "a mean, which unlike the median reflects occasional failures. The time is a median with "
        "its quartiles. The times of the paper's five comparison methods are those of our NumPy "
        "re-implementations at the configured search effort, not those of the R packages."
    )
    return Drawing(figure, "Accuracy and time of each method", caption)
