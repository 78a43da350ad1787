"""A target with its measured value, and the targets of AutoVBVarSel on the simulations."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from operator import ge, gt, le, lt
from statistics import fmean
from typing import Literal

import numpy as np

from vbbench.claims.measures import median
from vbbench.claims.published import Cell
from vbbench.estimates import fixed, paired
from vbbench.planning.catalogue import CROOK, MISSPECIFIED
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable

COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "at least": ge,
    "at most": le,
    "over": gt,
    "under": lt,
    "within 5 points of": lambda value, goal: abs(value - goal) <= 0.05,
}
Goal = tuple[str, float] | None  # one of COMPARISONS, and a threshold
RESCALED = "random_units"  # the experiment that has the same data sets in random units
COLUMNS = ["Data", "Measure", "At least", "Reached", "Verdict", "In random units", "Verdict there"]
CAPTION = (
    "AutoVBVarSel with its defaults on simulations, never given the true K. Values are medians "
    "over replicates unless the target says otherwise. In random units, each variable is "
    "multiplied by its own factor between 0.001 and 1,000, on fewer replicates. The defaults were "
    "developed on simulations of these kinds. For real data, run snakemake cohorts."
)


@dataclass(frozen=True)
class Target:
    measure: str
    value: float | None  # None if it was not run
    basis: str  # what it was measured on, such as "27 cohorts"
    goal: Goal = None
    unit: Literal["ari", "share", "amount"] = "ari"

    def text(self, value: float, digits: int) -> str:
        if self.unit == "amount":
            return f"{value:.{digits}g}"
        return f"{value:.{digits - 2}%}" if self.unit == "share" else fixed(value, digits)

    @property
    def verdict(self) -> str:
        if self.value is None:
            return "not run"
        if not self.goal:
            return "for information"
        return "met" if COMPARISONS[self.goal[0]](round(self.value, 12), self.goal[1]) else "missed"

    def row(self) -> dict[str, str]:
        row = {"Measure": self.measure, "Verdict": self.verdict}
        if self.goal:
            row["Target"] = f"{self.goal[0]} {self.text(self.goal[1], 2)}"
        if self.value is not None:
            row |= {"Measured": self.text(self.value, 3), "On": self.basis}
        return row


def over(
    values: Collection[float], noun: str, average: Callable[[Collection[float]], float] = fmean
) -> tuple[float | None, str]:
    """A target's value and basis, from one value for each of several units."""
    return average(values) if values else None, f"{len(values):,} {noun}"


def worst_ari(results: RunResults, cell: Cell) -> float:
    return float(np.nan_to_num(results.values(cell, "ari")).min())


def nearly_perfect(results: RunResults, cell: Cell) -> float:
    return float(np.mean(results.values(cell, "ari") >= 0.95))


def against_oracle(results: RunResults, cell: Cell) -> float:
    both = paired(
        results.values(cell, "ari"), results.values(cell._replace(method="oracle"), "ari")
    )
    return float(np.subtract(*np.median(both, axis=1)))


def finds_nothing(results: RunResults, cell: Cell) -> float:
    one_cluster = results.values(cell, "n_clusters") == 1
    return float(np.mean(one_cluster & (results.values(cell, "n_selected") == 0)))


def simulation_row(
    results: RunResults,
    cell: Cell,
    text: str,
    at_least: float,
    measure: Callable[[RunResults, Cell], float] = median,
) -> dict[str, str]:
    """One target, in the simulation's own units and in random units."""
    is_known = cell in results.cells(cell.experiment)
    data = results.dataset(cell)["description"] if is_known else cell.dataset
    texts = [data, text, f"{at_least:g}"]
    for version in (cell, cell._replace(experiment=RESCALED)):
        value = None
        with suppress(NotRun):
            value = measure(results, version)
        target = Target(text, value, data, ("at least", at_least))
        texts += ["" if value is None else f"{value:.3f}", target.verdict]
    return dict(zip(COLUMNS, texts, strict=True))


def simulation_rows(results: RunResults) -> Iterator[dict[str, str]]:
    def cells(*experiments: str) -> list[Cell]:
        return [cell for e in experiments for cell in results.cells(e) if cell.method == "auto"]

    def auto(experiment: str, dataset: str) -> Cell:
        return Cell(experiment, dataset, "auto", "default")

    row = partial(simulation_row, results)
    for cell in cells(*CROOK):
        yield row(cell, "ARI", 0.99)
        yield row(cell, "relevant kept", 0.99, partial(median, measure="relevant"))
        yield row(cell, "irrelevant dropped", 0.99, partial(median, measure="irrelevant"))
        yield row(cell, "ARI of the worst replicate", 0.9, worst_ari)
    yield row(auto("harder", "close_means"), "ARI", 0.88)
    yield row(auto("harder", "sparse_5000"), "share with ARI at least 0.95", 0.9, nearly_perfect)
    for cell in cells(*MISSPECIFIED):
        yield row(cell, "ARI", 0.9)
    for cell in cells("tableS2", "tableS3", "tableS4", "tableS6"):
        yield row(cell, "ARI minus the oracle's", -0.1, against_oracle)
    yield row(auto("missing_and_noise", "missing_20"), "ARI", 0.95)
    for noise in ("gaussian_noise", "skewed_noise"):
        text = "share with one cluster and no variable"
        yield row(auto("missing_and_noise", noise), text, 0.95, finds_nothing)


def targets_table(name: str, results: RunResults) -> PrintedTable:
    rows = list(simulation_rows(results))
    return PrintedTable("AutoVBVarSel (ours) against its targets", CAPTION, COLUMNS, rows)
