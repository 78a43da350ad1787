"""A row for every published cell and statement."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from vbbench import wording
from vbbench.claims.measures import MEASURES, markers
from vbbench.claims.published import FOLDER, METRICS, Cell, published_cells
from vbbench.claims.verdict import BOUNDS, Claimed, judge
from vbbench.files import Json
from vbbench.planning.catalogue import CROOK
from vbbench.planning.config import read_yaml
from vbbench.results import NotRun, RunResults, trouble
from vbbench.tables.quartiles import Spread
from vbvarsel.arrays import Floats

COLUMNS = ("claim", "source", "published", "reproduced", "verdict", "note", "method")
OTHER_MACHINE = "Another machine and another implementation."
Measure = Callable[..., Floats]


def ledger(results: RunResults) -> list[Json]:
    return [*cell_claims(results), *statement_claims(results)]


def printed_null(cell: Cell) -> Cell:
    return cell.with_options(null="mle")


def unstandardised(cell: Cell) -> Cell:
    return cell._replace(setting=f"{cell.setting}, standardize=False, null=release")


# Other readings of the paper. Where one was run, the note gives its result too.
READINGS = {"With the printed null": printed_null, "Not standardised": unstandardised}


def assess(results: RunResults, cells: list[Cell], measure: Measure, claimed: Claimed) -> Json:
    """`cells` is the one measured, then perhaps one that it is compared with."""
    cell = cells[0]
    try:
        ours = Spread.of(measure(*cells))
    except NotRun as reason:
        return {"verdict": "not run", "note": str(reason)}
    if ours is None:
        return {"verdict": "not run", "note": "No replicate gave a value."}
    row = {"reproduced": ours.show(claimed.unit), "verdict": "not comparable"}
    if claimed.unit == "seconds":
        return row | {"note": OTHER_MACHINE}
    if results.dataset(cell)["reduced"]:
        return row | {"note": "The data were cut by max_samples."}

    verdict, note = judge(ours, claimed)
    notes = [note, trouble(results.rows(cell))]
    for name, reading in READINGS.items() if claimed.unit != "exact" else ():
        with suppress(NotRun):
            if reading(cell) != cell and (other := Spread.of(measure(*map(reading, cells)))):
                notes.append(f"{name}: {other.show(claimed.unit)}, {judge(other, claimed)[0]}.")
    if cell.options().get("n_clusters") == "known":
        notes.append("Told the true K; the paper does not state its K.")
    return row | {"verdict": verdict, "note": " ".join(filter(None, notes))}


def cell_claims(results: RunResults) -> Iterator[Json]:
    for cell, row in published_cells().items():
        ran = cell in results.cells(cell.experiment)
        data = results.dataset(cell)["description"] if ran else cell.dataset
        shown = {k: v for k, v in cell.options().items() if k in ("temperature", "w")}
        who = ", ".join(filter(None, [results.label(cell), wording.settings(shown)]))
        for metric, text in row.items():
            printed, (label, unit) = Spread.parse(text), METRICS[metric]
            ideal = ideal_of(results, cell, metric)
            claimed = Claimed(printed.median, printed.median, unit, printed.width, ideal)
            yield {
                "claim": f"{label} of {who}; {data}",
                "source": wording.numbered(cell.experiment),
                "published": text,
                "method": cell.method,
                **assess(results, [cell], partial(results.values, metric=metric), claimed),
            }


def ideal_of(results: RunResults, cell: Cell, metric: str) -> float | None:
    if metric in ("n_selected", "n_dropped"):
        with suppress(NotRun):
            relevant = markers(results.fits(cell)[0])
            return float(np.sum(relevant if metric == "n_selected" else ~relevant))
    return 1.0 if METRICS[metric].unit == "share" else None


def statement_claims(results: RunResults) -> Iterator[Json]:
    for group in read_yaml(FOLDER / "statements.yaml"):
        for statement in group["statements"]:
            cells = [Cell(method="vbvarsel", **group["of"] | statement.get("of", {}))]
            if "minus" in statement:
                cells.append(cells[0]._replace(setting=statement["minus"]))
            unit = statement.get("unit", "share")
            if bound := next((key for key in BOUNDS if key in statement), None):
                effect = "minus" in statement and bound != "at_least"
                claimed = Claimed(
                    statement[bound], statement[bound], unit, bound=bound, effect=effect
                )
                published = f"{bound.replace('_', ' ')} {statement[bound]:g}"
            else:
                ends = np.atleast_1d(statement["value"]).tolist()
                claimed = Claimed(ends[0], ends[-1], unit, ideal=statement.get("ideal"))
                published = " to ".join(f"{end:g}" for end in ends)
            yield {
                "claim": statement["claim"],
                "source": f"Text: {group['source']}",
                "published": published,
                "method": "vbvarsel",
                **assess(results, cells, partial(measured, results, statement), claimed),
            }


def measured(results: RunResults, statement: Json, cell: Cell, minus: Cell | None = None) -> Floats:
    """One value per replicate; with `minus`, its difference from another setting's."""
    name, arguments = statement["measure"], statement.get("with", {})
    if name == "slowdown":
        return slowdown(results, cell, **arguments)

    def per_replicate(where: Cell) -> Floats:
        if name not in MEASURES:
            return results.values(where, name)
        values = np.full(len(results.rows(where)), np.nan)
        for fit in results.fits(where):
            values[fit.replicate] = MEASURES[name](fit, **arguments)
        return values

    return per_replicate(cell) - (per_replicate(minus) if minus else 0.0)


def slowdown(results: RunResults, cell: Cell, n: int, methods: list[str]) -> Floats:
    """For each of Tables 1 to 4: the median time of the fastest of `methods` over VBVarSel's."""
    results.rows(cell)
    ratios = []
    for table in CROOK:
        seconds = {
            row.method: np.nanmedian(results.values(row, "seconds"))
            for row in published_cells()
            if row.experiment == table and f"_n{n}_" in row.dataset
            if row.method in (*methods, "vbvarsel")
        }
        ratios.append(min(seconds[method] for method in methods) / seconds["vbvarsel"])
    return np.array(ratios)
