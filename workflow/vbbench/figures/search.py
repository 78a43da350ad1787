"""Clusters, selected variables and the ELBO against w, on the paper's real data."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from vbbench.claims import search
from vbbench.claims.measures import per_replicate
from vbbench.claims.published import Cell
from vbbench.claims.statements import in_text
from vbbench.figures.curves import draw_curve
from vbbench.figures.drawing import PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK

ROWS = {
    "n_clusters": "Clusters",
    "n_selected": "Selected variables",
    "ari": "ARI",
    "elbo": "ELBO less its highest,\nper sample",
}
LINES = {True: (COLOURS[0], "o"), False: (ACCENT, "s")}


def published(results: RunResults, point: Cell, measure: str) -> list[float]:
    """What the paper reports for this measure on these data."""
    statements = [s for s in in_text() if s.sweep == point.experiment and not s.claimed.bound]
    alike = {
        "large_clusters": ("n_clusters", 1),
        "retention": ("n_selected", results.dataset(point)["p"]),
    }
    values = []
    for statement in statements:
        plotted, factor = alike.get(statement.measure, (statement.measure, 1))
        if plotted == measure:
            values.append(statement.claimed.low * factor)
    return values


def panel(axes: Axes, results: RunResults, points: list[Cell], measure: str) -> None:
    low, high = search.tabled_range(points[0].experiment)
    axes.axvspan(low / 1.12, high * 1.12, color=GRID, lw=0)
    for reading, (colour, marker) in LINES.items():
        if curve := [point for point in points if search.is_standardised(point) == reading]:
            quartiles = np.transpose(
                [np.nanpercentile(per_replicate(results, p, measure), [25, 50, 75]) for p in curve]
            )
            if measure == "elbo":
                quartiles = (quartiles - quartiles[1].max()) / results.dataset(curve[0])["n"]
            bands = dict(zip(map(search.w_of, curve), map(tuple, quartiles.T), strict=True))
            draw_curve(axes, bands, color=colour, marker=marker)
    for value in published(results, points[0], measure):
        axes.axhline(value, color=INK, lw=0.7, ls="--")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    if measure.startswith("n_"):
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.set_ylim(np.array([-0.05, 1.08]) * max(axes.dataLim.y1, 1))


def make(name: str, results: RunResults) -> Drawing:
    sweeps = [points for sweep in search.FAMILIES if (points := search.points(results, sweep))]
    if not sweeps:
        raise NotRun("No sweep of w has a finished fit.")
    figure = Figure(figsize=(PAGE, 6.2))
    grid = figure.subplots(len(ROWS), len(sweeps), sharex=True, squeeze=False)
    for column, points in zip(grid.T, sweeps, strict=True):
        for axes, measure in zip(column, ROWS, strict=True):
            panel(axes, results, points, measure)
        selects = results.run(points[0])["settings"].get("select", True)
        column[0].set_title(
            results.dataset(points[0])["description"] + ", selection off" * (not selects)
        )
        column[-1].set_xlabel("w, the paper's b0")
    for axes, label in zip(grid[:, 0], ROWS.values(), strict=True):
        axes.set_ylabel(label)
    handles = [
        *(
            Line2D([], [], color=colour, marker=marker, ms=3, label=search.READINGS[reading])
            for reading, (colour, marker) in LINES.items()
        ),
        Line2D([], [], color=INK, lw=0.7, ls="--", label="published"),
        Patch(color=GRID, label="the paper's priors table"),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    caption = (
        "Median and quartiles over starts, under the release's null. Where a curve meets a dashed "
        "line, the published result appears; such a point is found by search, not chosen by the "
        "ELBO. The paper's count for TCPA is of clusters with over 20 samples. ELBOs compare along "
        "a curve, not between curves."
    )
    return Drawing(figure, "The real data against w", caption)
