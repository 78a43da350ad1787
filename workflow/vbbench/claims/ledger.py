"""A row for every published cell and statement, judged under both null models."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from vbbench.claims import measures, search, statements
from vbbench.claims.statements import Move, Statement, in_tables, in_text
from vbbench.claims.verdict import BOUNDS, FEWEST_REPLICATES, MARGIN, judge, plausible_from_ten
from vbbench.estimates import Estimate, Spread, show
from vbbench.files import Json
from vbbench.results import NotRun, RunResults, trouble

COLUMNS = (
    *("claim", "source", "published", "reproduced", "verdict", "note", "method"),
    *("replicates", "interval", "difference", "median_of_ten", "release", "conclusion"),
    *("reproduced_as_printed", "verdict_as_printed"),
)


@dataclass(frozen=True)
class Judged:
    statement: Statement  # as it was measured: at the point found, if that took a search
    estimate: Estimate | None
    row: Json
    as_printed: "Judged | None" = None


def ledger(results: RunResults) -> list[Judged]:
    return [assess(results, statement) for statement in (*in_tables(results), *in_text())]


def assess(results: RunResults, stated: Statement) -> Judged:
    stated, label = with_stand_in(results, stated)
    judged = under(results, stated, statements.unchanged)
    has_null = stated.cell.method == "vbvarsel"
    printed = (
        under(results, stated, partial(statements.as_printed, results)) if has_null else judged
    )
    row = {key: getattr(stated, key) for key in ("claim", "source", "published", "conclusion")}
    row |= judged.row | {"method": stated.cell.method}
    if label:
        row["note"] = f"{label} {row['note']}".strip()
    row |= {f"{key}_as_printed": printed.row.get(key) for key in ("reproduced", "verdict")}
    if (theirs := judged.statement.moved(statements.by_release)) != judged.statement:
        with suppress(NotRun):
            row["release"] = shown(results, theirs, theirs.estimate(results))
    return replace(judged, row=row, as_printed=printed)


def with_stand_in(results: RunResults, stated: Statement) -> tuple[Statement, str]:
    """If only the substitute data were run: the statement about those, and a note saying so."""
    name = stated.stand_in
    other = stated.moved(lambda cell: cell._replace(experiment=name, dataset=name))
    if not name or results.has_finished(stated.cell) or not results.has_finished(other.cell):
        return stated, ""
    return other, f"Judged on substitute data: {results.dataset(other.cell)['description']}."


def under(results: RunResults, stated: Statement, null: Move) -> Judged:
    try:
        point = search.locate(results, stated, null) if stated.by_search else None
        statement = (search.at(stated, point) if point else stated).moved(null)
        ours = statement.estimate(results)
    except NotRun as reason:
        return Judged(stated, None, {"verdict": "not run", "note": str(reason)})
    row: Json = {"reproduced": shown(results, statement, ours), "replicates": ours.n}
    if obstacle := why_not_comparable(results, statement):
        return Judged(statement, ours, row | {"verdict": "not comparable", "note": obstacle})

    claimed, notes = statement.claimed, list(remarks(results, statement))
    verdict = verdict_on(results, statement, ours)
    if point:
        notes.append(search.describe(results, [point]))
    for holds, note in alternatives(results, stated, null, verdict):
        notes.append(note)
        if holds and verdict == "worse":
            verdict = "inconclusive"
    row["is_far"] = claimed.is_far_from(ours.value)  # used for the conclusion, and not written out
    if claimed.bound not in BOUNDS:
        row["difference"] = round(claimed.gap(ours.value), 3) + 0.0
    if claimed.unit != "exact" and ours.n >= FEWEST_REPLICATES:
        row["interval"] = "[{}, {}]".format(*(show(end, claimed.unit) for end in ours.interval))
        if claimed.bound not in BOUNDS:
            word = "plausible" if plausible_from_ten(ours, claimed) else "implausible"
            row["median_of_ten"] = f"{word} ({span(ours.of_ten, claimed.unit)})"
    return Judged(statement, ours, row | {"verdict": verdict, "note": " ".join(notes).strip()})


def verdict_on(results: RunResults, statement: Statement, ours: Estimate) -> str:
    if statement.statistic == "iqr" and ours.n >= FEWEST_REPLICATES:
        # Runs that all fail have no spread either.
        _, highest = replace(statement, statistic="median").estimate(results).interval
        if highest < -MARGIN:
            return "worse"
    return judge(ours, statement.claimed)


def alternatives(
    results: RunResults, stated: Statement, null: Move, verdict: str
) -> Iterator[tuple[bool, str]]:
    """For each choice that the paper does not state: whether the claim then holds, and a note."""
    others = {name: stated.moved(move) for name, move in statements.ALTERNATIVES.items()}
    if stated.by_search:  # these do not give its number of clusters, so they are only noted
        others = {"With the lowest priors in Table S1": stated}
    for name, other in others.items():
        if (other != stated or stated.by_search) and stated.claimed.unit != "exact":
            with suppress(NotRun):
                ours = (other := other.moved(null)).estimate(results)
                there = verdict_on(results, other, ours)
                holds = there == "reproduced" and not stated.by_search
                yield holds, f"{name}: {shown(results, other, ours)}, {there}."
    if verdict != "reproduced" and search.points(results, stated.sweep):
        found = search.appearances(results, stated, null)
        if stated.by_search and found:
            yield (
                True,
                "Among fits with the published number of clusters, it holds at "
                f"{search.listed(found)}.",
            )
        else:  # the paper states its w, so another value cannot change the verdict
            missing = "No other value of the prior w that we tried reproduces it."
            yield False, search.describe(results, found) if found else missing


def remarks(results: RunResults, statement: Statement) -> Iterator[str]:
    cells = [cell for pair in statement.pairs for cell in pair if cell]
    if went_wrong := trouble([row for cell in cells for row in results.rows(cell)]):
        yield f"{went_wrong.rstrip('.')}."
    if statement.measure == "n_iter":
        yield measures.authors_convergence(results, results.dataset(statement.cell)["n"])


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
        return "The published time is for another machine and another implementation."
    if any(results.dataset(cell)["reduced"] for cell, _ in statement.pairs):
        return "max_samples reduced the number of samples."
    return departure(results, statement)


def departure(results: RunResults, statement: Statement) -> str:
    cells = (cell for pair in statement.pairs for cell in pair if cell)
    return next(filter(None, map(results.departure, cells)), "")
