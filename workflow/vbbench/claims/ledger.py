"""A row for every published cell and statement."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vbbench.claims import search
from vbbench.claims.estimate import Estimate
from vbbench.claims.published import Cell, published_cells
from vbbench.claims.statements import Statement, in_tables, in_text
from vbbench.claims.verdict import BOUNDS, FEWEST_REPLICATES, ROUNDING, judge, plausible_from_ten
from vbbench.files import Json
from vbbench.results import NotRun, RunResults, trouble
from vbbench.tables.quartiles import Spread, show

COLUMNS = (
    *("claim", "source", "published", "reproduced", "verdict", "note", "method"),
    *("replicates", "interval", "difference", "median_of_ten", "release", "conclusion"),
)


@dataclass(frozen=True)
class Judged:
    statement: Statement  # as it was measured: at the point found, if that took a search
    estimate: Estimate | None
    row: Json


def ledger(results: RunResults) -> list[Judged]:
    return [assess(results, statement) for statement in (*in_tables(results), *in_text())]


def unstandardised(cell: Cell) -> Cell:
    return cell._replace(setting=f"{cell.setting}, standardize=False, null=release")


# Other readings of the paper. Where one was run, the note gives its result too.
READINGS = {
    "With the printed null": lambda cell: cell.with_options(null="mle"),
    "Not standardised": unstandardised,
    "Told K = 5": lambda cell: cell.with_options(n_clusters="5"),
}


def assess(results: RunResults, stated: Statement) -> Judged:
    row: Json = {
        key: getattr(stated, key) for key in ("claim", "source", "published", "conclusion")
    }
    row["method"] = stated.cell.method
    try:
        statement = (
            search.at(stated, search.locate(results, stated)) if stated.by_search else stated
        )
        ours = statement.estimate(results)
    except NotRun as reason:
        return Judged(stated, None, row | {"verdict": "not run", "note": str(reason)})
    row |= {"reproduced": shown(results, statement, ours), "replicates": ours.n}
    if statement.cell in published_cells() and statement.cell.method == "vbvarsel":
        with suppress(NotRun):
            theirs = statement.moved(lambda c: c.by_release() if c.method == "vbvarsel" else c)
            row["release"] = shown(results, theirs, theirs.estimate(results))
    if obstacle := why_not_comparable(results, statement):
        return Judged(statement, ours, row | {"verdict": "not comparable", "note": obstacle})

    claimed = statement.claimed
    row["verdict"] = judge(ours, claimed)
    if stated.by_search and row["verdict"] == "worse" and search.appearances(results, stated):
        row["verdict"] = "inconclusive"  # the paper may have meant that other point
    if claimed.bound not in BOUNDS:
        row["difference"] = round(claimed.gap(ours.value), 3) + 0.0
    if claimed.unit != "exact" and ours.n >= FEWEST_REPLICATES:
        row["interval"] = "[{}, {}]".format(*(show(end, claimed.unit) for end in ours.interval))
        if claimed.bound not in BOUNDS:
            word = "plausible" if plausible_from_ten(ours, claimed) else "implausible"
            row["median_of_ten"] = f"{word} ({span(ours.of_ten, claimed.unit)})"
    row["note"] = " ".join(notes(results, stated, statement, row["verdict"]))
    return Judged(statement, ours, row)


def span(ends: tuple[float, float], unit: str) -> str:
    return " to ".join(show(end, unit) for end in ends)


def shown(results: RunResults, statement: Statement, ours: Estimate) -> str:
    """With its quartiles, as the paper has it, where it is the median of one cell."""
    (values, baseline), *others = statement.parts(results)
    plain = baseline is None and not others and statement.statistic == "median"
    if plain and statement.claimed.unit != "exact" and (spread := Spread.of(values)):
        return spread.show(statement.claimed.unit)
    return f"{ours.value:g}" if plain else show(ours.value, statement.claimed.unit)


def why_not_comparable(results: RunResults, statement: Statement) -> str:
    if statement.claimed.unit == "seconds":
        return "Another machine and another implementation."
    if any(results.dataset(cell)["reduced"] for cell, _ in statement.pairs):
        return "The data were cut by max_samples."
    (_, base), *others = statement.pairs
    if statement.claimed.bound == "rise" and base and not others:
        before = float(np.nanmedian(results.values(base, statement.measure)))
        if before >= 1 - ROUNDING:
            return "The median is already 1 without it, so it has no room to rise."
    return ""


def notes(
    results: RunResults, stated: Statement, statement: Statement, verdict: str
) -> Iterator[str]:
    def other(name: str, reading: Statement) -> Iterator[str]:
        with suppress(NotRun):
            ours = reading.estimate(results)
            yield f"{name}: {shown(results, reading, ours)}, {judge(ours, reading.claimed)}."

    cells = [cell for pair in statement.pairs for cell in pair if cell]
    if went_wrong := trouble([row for cell in cells for row in results.rows(cell)]):
        yield f"{went_wrong.rstrip('.')}."
    if statement.claimed.unit == "exact":
        return
    if any(cell.options().get("n_clusters") == "known" for cell in cells):
        yield "Told the true K; the paper does not state its K."
    if statement.source == "Table S9" and statement.measure == "n_selected":
        kept = np.nanmedian(results.values(statement.cell, "relevant"))
        yield f"They hold {kept:.0%} of the PAM50 genes."
    if stated.by_search:
        yield search.describe(results, [statement.cell])
        if verdict != "reproduced" and (found := search.appearances(results, stated)):
            yield f"Where starts often give as many clusters, it holds at {search.listed(found)}."
        yield from other("At the lowest priors in that table", stated)
        return
    for name, move in READINGS.items():
        if (reading := statement.moved(move)) != statement:
            yield from other(name, reading)
    if statement.sweep and verdict != "reproduced" and search.points(results, statement.sweep):
        found = search.appearances(results, statement)
        yield search.describe(results, found) if found else "Not found in the sweep of w either."
