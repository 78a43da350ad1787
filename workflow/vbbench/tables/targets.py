"""What we ask of AutoVBVarSel, and what it reached."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from vbbench.claims.estimate import paired
from vbbench.claims.published import Cell
from vbbench.planning.catalogue import CROOK, MISSPECIFIED
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable

RESCALED = "random_units"  # the experiment that has the same data sets in random units
CAPTION = (
    "AutoVBVarSel with its defaults on simulations, never told K. Figures are medians over "
    "replicates unless the target says otherwise. In random units, each variable is multiplied by "
    "its own factor between 0.001 and 1,000, on fewer replicates. The defaults were developed on "
    "simulations of these kinds. Real data are the subject of the target cohorts."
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
    both = paired(
        results.values(cell, "ari"), results.values(cell._replace(method="oracle"), "ari")
    )
    return float(np.subtract(*np.median(both, axis=1)))


def finds_nothing(results: RunResults, cell: Cell) -> float:
    one_cluster = results.values(cell, "n_clusters") == 1
    return float(np.mean(one_cluster & (results.values(cell, "n_selected") == 0)))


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


def reached(results: RunResults, target: Target, cell: Cell) -> tuple[str, str]:
    try:
        value = target.measure(results, cell)
    except NotRun:
        return "", "not run"
    return f"{value:.3f}", "met" if value >= target.at_least else "missed"


def make(name: str, results: RunResults) -> PrintedTable:
    columns = ["Data", "Measure", "At least", "Reached", "Verdict"]
    columns += ["In random units", "Verdict there"]
    rows = []
    for target in targets(results):
        cell = target.cell
        known = cell in results.cells(cell.experiment)
        texts = (
            results.dataset(cell)["description"] if known else cell.dataset,
            target.measured,
            f"{target.at_least:g}",
            *reached(results, target, cell),
            *reached(results, target, cell._replace(experiment=RESCALED)),
        )
        rows.append(dict(zip(columns, texts, strict=True)))
    return PrintedTable("AutoVBVarSel (ours) against its targets", CAPTION, columns, rows)
