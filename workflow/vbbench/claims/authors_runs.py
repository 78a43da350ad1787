"""The 80 runs behind VBVarSel's rows of Tables 1 to 4, as the paper's authors published them."""

import csv

import numpy as np

from vbbench.claims.published import Cell
from vbbench.datasets.sources import Unavailable
from vbbench.planning.catalogue import AUTHORS_RUNS, CROOK
from vbbench.results import RunResults
from vbvarsel._helpers.arrays import Floats

VARIABLES, MOST_ITERATIONS = 200, 25


def read_runs(results: RunResults) -> list[dict[str, float]]:
    """None if the file could not be had."""
    if AUTHORS_RUNS not in results.sources.records:
        return []
    try:
        lines = results.sources.path(AUTHORS_RUNS).read_text(encoding="utf-8").splitlines()
    except Unavailable:
        return []
    return [
        {
            "n": int(row["n_observations"]),
            "n_relevant": (relevant := int(row["n_relevant"])),
            "ari": float(row["ARI"]),
            "relevant": int(row["n_rel_rel"]) / relevant,
            "irrelevant": int(row["n_irr_irr"]) / (VARIABLES - relevant),
            "n_iter": int(row["convergence itr"]),
        }
        for row in csv.DictReader(lines)
    ]


def of_cell(results: RunResults, cell: Cell, metric: str) -> Floats:
    def dataset(run: dict[str, float]) -> str:
        return f"crook_n{run['n']}_rel{100 * run['n_relevant'] // VARIABLES:02}"

    runs = read_runs(results) if cell.experiment in CROOK else []
    return np.array([run[metric] for run in runs if dataset(run) == cell.dataset])


def on_convergence(results: RunResults, n: int) -> str:
    counts = [run["n_iter"] for run in read_runs(results) if run["n"] == n]
    if not counts:
        return ""
    return (
        f"Of the authors' own {len(counts)} runs at n = {n:,} for Tables 1 to 4, "
        f"{sum(count >= MOST_ITERATIONS for count in counts)} stop at their limit of "
        f"{MOST_ITERATIONS} iterations."
    )
