"""Plain and annealed fits with restarts, for the same number of iterations."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vbbench.claims.measures import BAD_ARI, per_replicate
from vbbench.claims.published import Cell
from vbbench.claims.statements import is_higher
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable
from vbvarsel._helpers.arrays import Floats, Mask

PLAIN, CONTROL = "No annealing", "Started at the true labels (a control)"
BUDGET = 3  # in plain starts
COLUMNS = [
    *("Data", "Method", "Starts", "Iterations", "ELBO above one plain start"),
    *("ELBO less the control's", "Mean ARI", f"ARI under {BAD_ARI}"),
]
CAPTION = (
    "VBVarSel with the null model of the authors' code, on {n} data sets of each design. All "
    "schedules get the same data and starts. With restarts, the fit with the highest ELBO is kept, "
    f"and each schedule has the same budget: the iterations that {BUDGET} plain starts take on "
    "average. Of up to {starts} starts, the first always counts, and the others if they end within "
    "it. Iterations is the mean number used. The next column is the share of data sets on which "
    "the fit ends higher than one plain start, with ties counted as half, and the one after it is "
    "a median. 2G cools geometrically from T = 2 and 2H harmonically."
)


class Runs(NamedTuple):
    """Each is starts x data sets."""

    elbo: Floats
    ari: Floats
    iterations: Floats

    def best_of(self, counted: Mask) -> "Runs":
        """On each data set, the counted start with the highest ELBO, at the cost of all of them."""
        best = np.where(counted, self.elbo, -np.inf).argmax(axis=0)[None]
        elbo, ari = (np.take_along_axis(values, best, axis=0) for values in (self.elbo, self.ari))
        return Runs(elbo, ari, (self.iterations * counted).sum(axis=0, keepdims=True))

    def first(self, starts: int) -> "Runs":
        return self.best_of(np.arange(len(self.elbo))[:, None] < np.full_like(self.elbo, starts))

    def within(self, budget: float) -> "Runs":
        counted = self.iterations.cumsum(axis=0) <= budget
        counted[0] = True
        return self.best_of(counted)


def schedule_of(cell: Cell) -> str:
    options = cell.options()
    if options.get("init") == "truth":
        return CONTROL
    if options.get("temperature", "1") == "1":
        return PLAIN
    length = options.get("annealed_iterations")
    return options["temperature"] + (f" over {length} iterations" if length else "")


def runs_by_design(results: RunResults, experiment: str) -> dict[str, dict[str, Runs]]:
    """By the description of the data, and by schedule. A data set with a failed fit is left out."""
    found: dict[str, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for cell in results.cells(experiment):
        with suppress(NotRun):
            if cell.method == "vbvarsel":
                values = [per_replicate(results, cell, m) for m in ("elbo", "ari", "n_iter")]
                found[results.dataset(cell)["description"]][schedule_of(cell)].append(
                    np.array(values)
                )
    designs = {}
    for design, schedules in found.items():
        starts = [start for group in schedules.values() for start in group]
        n = min(start.shape[1] for start in starts)
        whole = ~np.isnan([start[:, :n] for start in starts]).any(axis=(0, 1))
        if whole.any() and {PLAIN, CONTROL} <= schedules.keys():
            designs[design] = {
                name: Runs(*np.stack([start[:, :n][:, whole] for start in group], axis=1))
                for name, group in schedules.items()
            }
    return designs


def make(name: str, results: RunResults) -> PrintedTable:
    rows, sizes, most_starts = [], set(), 0
    for design, schedules in runs_by_design(results, name).items():
        plain, control = schedules[PLAIN], schedules[CONTROL].elbo[0]
        budget = BUDGET * float(plain.iterations.mean())
        single = [(label, "one", runs.first(1)) for label, runs in schedules.items()]
        restarted = [
            (label, "restarts", runs.within(budget))
            for label, runs in schedules.items()
            if len(runs.elbo) > 1
        ]
        sizes.add(len(control))
        most_starts = max(most_starts, len(plain.elbo))
        for label, starts, (elbo, ari, iterations) in single + restarted:
            texts = (
                *(design, label, starts, f"{iterations.mean():.0f}"),
                f"{is_higher(elbo[0], plain.elbo[0]).mean():.0%}",
                f"{round(np.median(elbo[0] - control)):,}",
                *(f"{ari.mean():.2f}", f"{(ari < BAD_ARI).mean():.0%}"),
            )
            rows.append(dict(zip(COLUMNS, texts, strict=True)))
    caption = CAPTION.format(n=" or ".join(map(str, sorted(sizes))) or "no", starts=most_starts)
    return PrintedTable(results.outline[name]["title"], caption, COLUMNS, rows)
