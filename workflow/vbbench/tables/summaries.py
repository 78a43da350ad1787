"""Our own tables: annealing against restarts, variation between starts, and the sweeps of w."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vbbench import wording
from vbbench.claims import search
from vbbench.claims.measures import BAD_ARI, per_replicate
from vbbench.claims.published import Cell, published_cells
from vbbench.claims.statements import in_text, is_higher
from vbbench.estimates import show
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable
from vbvarsel._helpers.arrays import Floats, Mask

PLAIN, CONTROL = "No annealing", "Started at the true labels (a control)"
BUDGET = 3  # in plain starts
OPTIMA_COLUMNS = [
    *("Data", "Method", "Starts", "Iterations", "ELBO above one plain start"),
    *("ELBO less the control's", "Mean ARI", f"ARI under {BAD_ARI}"),
]
OPTIMA_CAPTION = (
    "VBVarSel with the null model of the authors' code, on {n} data sets of each design. All "
    "schedules get the same data and starts. A plain start is one without annealing. With "
    "restarts, the fit with the highest ELBO is kept, and each schedule has the same budget: the "
    f"iterations that {BUDGET} plain starts take on average. Of up to {{starts}} starts, the first "
    "always counts, and the others count if they finish within the budget. Iterations is the mean "
    "number used. The next column is the share of data sets on which the ELBO is higher than after "
    "one plain start, with ties counted as half. The one after it is the median of the ELBO minus "
    "that of the control. 2G cools geometrically from T = 2 and 2H harmonically."
)


class Runs(NamedTuple):
    """Each is starts x data sets."""

    elbo: Floats
    ari: Floats
    iterations: Floats

    def best_of(self, counted: Mask) -> "Runs":
        """On each data set, the counted start with the highest ELBO, and the total iterations."""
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


def optima_table(name: str, results: RunResults) -> PrintedTable:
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
            rows.append(dict(zip(OPTIMA_COLUMNS, texts, strict=True)))
    caption = OPTIMA_CAPTION.format(
        n=" or ".join(map(str, sorted(sizes))) or "no", starts=most_starts
    )
    return PrintedTable(results.outline[name]["title"], caption, OPTIMA_COLUMNS, rows)


STARTS_COLUMNS = [
    *("Data", "Setting", "Data sets x starts", "SD between starts", "SD between data sets"),
    *("Median on one data set", "ARI (paper)", "Data sets that reach it"),
]
STARTS_CAPTION = (
    "The paper seems to repeat each simulation on one data set with its columns shuffled, so its "
    "quartiles reflect only the random starts, and its median depends on that one data set. In our "
    "other tables, each replicate has new data. This table gives each data set several starts; the "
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


def starts_table(name: str, results: RunResults) -> PrintedTable:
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
            row |= dict(
                zip(STARTS_COLUMNS[3:5], (f"{sd:.2f}" for sd in components(ari)), strict=True)
            )
        if published:
            reached = medians.round(2) >= float(published.split()[0])
            row["Data sets that reach it"] = f"{reached.mean():.0%}"
        rows.append(row)
    return PrintedTable(
        "Spread between starts and between data sets", STARTS_CAPTION, STARTS_COLUMNS, rows
    )


SEARCH_COLUMNS = [
    *("Result", "Paper", "w, standardised", "w, not standardised"),
    *("Inside the priors table", "Where the ELBO is highest"),
]
SEARCH_CAPTION = (
    "The values of w, the paper's b0, at which each result is reproduced. We found them by trying "
    "a range of values; the last column says whether the ELBO would choose one of them. Each "
    "result is searched for separately, so two results may need different values. Statements about "
    "a fit with two clusters are checked only at values that often give two clusters. The paper's "
    "priors table (Table S1) has w from 0.1 to 1 for breast cancer, and 0.1 for TCPA."
)


def search_table(name: str, results: RunResults) -> PrintedTable:
    rows = []
    for statement in in_text():
        if not search.points(results, statement.sweep):
            continue
        found = search.appearances(results, statement)
        preferred = search.preferred_by_elbo(results, statement.sweep)
        values = (
            sorted(search.w_of(p) for p in found if search.is_standardised(p) == standardised)
            for standardised in search.SCALINGS
        )
        answers = any(map(search.is_tabled, found)), bool(set(found) & set(preferred))
        texts = (
            *(statement.claim, statement.published),
            *(", ".join(f"{w:g}" for w in ws) or "none" for ws in values),
            *("yes" if answer else "no" for answer in answers),
        )
        rows.append(dict(zip(SEARCH_COLUMNS, texts, strict=True)))
    return PrintedTable(
        "Values of the prior w that reproduce the published results",
        SEARCH_CAPTION,
        SEARCH_COLUMNS,
        rows,
    )
