"""What we ask of AutoVBVarSel, and what it reached."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from vbbench.claims.published import Cell
from vbbench.planning.catalogue import CROOK, MISSPECIFIED
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable

REAL = [
    *((name, name) for name in ("pam50", "genes645", "tcpa")),
    *(("panel", name) for name in ("leukemia", "lymphoma", "christensen")),
]
CAPTION = (
    "AutoVBVarSel with its defaults throughout, never told K. Figures are medians over "
    "replicates unless the target says otherwise. The defaults were developed on these six real "
    "data sets, so their figures are not those of held-out data."
)


class Target(NamedTuple):
    cell: Cell
    measured: str
    at_least: float
    measure: Callable[[RunResults, Cell], float]


def median(metric: str) -> Callable[[RunResults, Cell], float]:
    return lambda results, cell: float(np.nanmedian(results.values(cell, metric)))


def worst_ari(results: RunResults, cell: Cell) -> float:
    return float(np.nan_to_num(results.values(cell, "ari")).min())


def nearly_perfect(results: RunResults, cell: Cell) -> float:
    return float(np.mean(results.values(cell, "ari") >= 0.95))


def against_oracle(results: RunResults, cell: Cell) -> float:
    return median("ari")(results, cell) - median("ari")(results, cell._replace(method="oracle"))


def finds_nothing(results: RunResults, cell: Cell) -> float:
    one_cluster = results.values(cell, "n_clusters") == 1
    return float(np.mean(one_cluster & (results.values(cell, "n_selected") == 0)))


def mean_of_real(results: RunResults, _: Cell) -> float:
    return float(np.mean([median("ari")(results, auto(*where)) for where in REAL]))


def auto(experiment: str, dataset: str) -> Cell:
    return Cell(experiment, dataset, "auto", "default")


def targets(results: RunResults) -> Iterator[Target]:
    def cells(*experiments: str) -> list[Cell]:
        return [cell for e in experiments for cell in results.cells(e) if cell.method == "auto"]

    for cell in cells(*CROOK):
        yield Target(cell, "ARI", 0.99, median("ari"))
        yield Target(cell, "relevant kept", 0.99, median("relevant"))
        yield Target(cell, "irrelevant dropped", 0.99, median("irrelevant"))
        yield Target(cell, "ARI of the worst replicate", 0.9, worst_ari)
    yield Target(auto("harder", "close_means"), "ARI", 0.88, median("ari"))
    yield Target(auto("harder", "sparse_5000"), "share with ARI at least 0.95", 0.9, nearly_perfect)
    for cell in cells(*MISSPECIFIED):
        yield Target(cell, "ARI", 0.9, median("ari"))
    for cell in cells("tableS2", "tableS3", "tableS4", "tableS6"):
        yield Target(cell, "ARI less the oracle's", -0.1, against_oracle)
    yield Target(auto("missing_and_noise", "missing_20"), "ARI", 0.95, median("ari"))
    for noise in ("gaussian_noise", "skewed_noise"):
        measured = "share with one cluster and no variable"
        yield Target(auto("missing_and_noise", noise), measured, 0.95, finds_nothing)
    yield Target(auto("tcpa", "tcpa"), "ARI", 0.58, median("ari"))
    yield Target(auto("", "The six real data sets"), "mean ARI", 0.5, mean_of_real)


def make(name: str, results: RunResults) -> PrintedTable:
    rows = []
    for cell, measured, at_least, measure in targets(results):
        known = cell in results.cells(cell.experiment)
        row = {
            "Data": results.dataset(cell)["description"] if known else cell.dataset,
            "Measure": measured,
            "At least": f"{at_least:g}",
        }
        try:
            value = measure(results, cell)
            row |= {"Reached": f"{value:.3f}", "Verdict": "met" if value >= at_least else "missed"}
        except NotRun:
            row["Verdict"] = "not run"
        rows.append(row)
    columns = ["Data", "Measure", "At least", "Reached", "Verdict"]
    return PrintedTable("AutoVBVarSel (ours) against its targets", CAPTION, columns, rows)
