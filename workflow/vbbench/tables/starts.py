"""How much of the spread in ARI lies between starts, and how much between data sets."""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from vbbench import wording
from vbbench.claims.published import Cell, published_cells
from vbbench.results import NotRun, RunResults
from vbbench.tables.quartiles import show
from vbbench.tables.render import PrintedTable
from vbvarsel._helpers.arrays import Floats

COLUMNS = [
    *("Data", "Setting", "Data sets x starts", "SD between starts", "SD between data sets"),
    *("Median on one data set", "ARI (paper)", "Data sets that reach it"),
]
CAPTION = (
    "The paper seems to repeat each simulation on one data set with its columns shuffled, so that "
    "its quartiles are those between starts and its median carries that data set's luck. "
    "Elsewhere each replicate has new data. This table gives each data set several starts; the "
    "order of the columns does not matter to the algorithm. The standard deviations of the ARI are "
    "those of a one-way random-effects analysis of variance. Median on one data set is the range, "
    "over data sets, of the median of their starts, and the last column is the share of data sets "
    "whose median is at least the published one."
)


def components(ari: Floats) -> tuple[float, float]:
    """The standard deviations within and between the rows, each a data set."""
    within = ari.var(axis=1, ddof=1).mean()
    between = max(ari.mean(axis=1).var(ddof=1) - within / ari.shape[1], 0)
    return float(np.sqrt(within)), float(np.sqrt(between))


def published_for(cell: Cell) -> str:
    def same(other: Cell) -> bool:
        temperatures = {c.options().get("temperature", "1") for c in (cell, other)}
        return (other.dataset, other.method, len(temperatures)) == (cell.dataset, cell.method, 1)

    return next((row["ari"] for other, row in published_cells().items() if same(other)), "")


def make(name: str, results: RunResults) -> PrintedTable:
    starts = defaultdict(list)
    for cell in results.cells(name):
        with suppress(NotRun):
            if "start" in cell.options():
                starts[cell.with_options(start="any")].append(results.values(cell, "ari"))
    rows = []
    for cell, columns in starts.items():
        ari = np.transpose(columns)
        medians, published = (
            np.nanmedian(ari, axis=1),
            "" if results.departure(cell) else published_for(cell),
        )
        shown = {key: value for key, value in cell.options().items() if key != "start"}
        row = {
            "Data": results.dataset(cell)["description"],
            "Setting": wording.settings(shown),
            "Data sets x starts": "{} x {}".format(*ari.shape),
            "Median on one data set": f"{show(medians.min(), 'share')} to "
            + show(medians.max(), "share"),
            "ARI (paper)": published,
        }
        if min(ari.shape) > 1:
            row |= dict(zip(COLUMNS[3:5], (f"{sd:.2f}" for sd in components(ari)), strict=True))
        if published:
            reached = medians.round(2) >= float(published.split()[0])
            row["Data sets that reach it"] = f"{reached.mean():.0%}"
        rows.append(row)
    return PrintedTable("Spread between starts and between data sets", CAPTION, COLUMNS, rows)
