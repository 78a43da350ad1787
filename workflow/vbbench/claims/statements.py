"""What the paper asserts, in a cell of a table or in its text, and how each is measured."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Self

import numpy as np

from vbbench import wording
from vbbench.claims.measures import median, per_replicate
from vbbench.claims.published import FOLDER, METRICS, Cell, published_cells, published_median
from vbbench.claims.verdict import BOUNDS, Claimed
from vbbench.estimates import Estimate, Part, Spread, paired
from vbbench.files import Json, read_yaml
from vbbench.planning.catalogue import CROOK, MISSPECIFIED
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats

Pair = tuple[Cell, Cell | None]  # the fits measured, and perhaps those they are compared with
TIE = 0.1  # closer ELBOs count as equal: this is the convergence tolerance of the authors' code
Move = Callable[[Cell], Cell]


@dataclass(frozen=True)
class Statement:
    """config/published/statements.yaml explains the fields."""

    claim: str
    source: str
    published: str
    claimed: Claimed
    measure: str
    pairs: list[Pair]
    arguments: Json = field(default_factory=dict)
    statistic: str = "median"
    name: str = ""
    conclusion: str = ""
    sweep: str = ""
    by_search: bool = False
    locates: bool = False
    stand_in: str = ""

    @property
    def cell(self) -> Cell:
        return self.pairs[0][0]

    def moved(self, move: Callable[[Cell], Cell]) -> Self:
        return replace(self, pairs=[(move(cell), base and move(base)) for cell, base in self.pairs])

    def parts(self, results: RunResults) -> list[Part]:
        if self.measure == "slowdown":
            return [(slowdown(results, self.cell, **self.arguments), None)]

        def values(cell: Cell) -> Floats:
            if (key := repr((cell, self.measure, self.arguments))) not in results.measured:
                results.measured[key] = per_replicate(results, cell, self.measure, **self.arguments)
            return results.measured[key]

        if self.statistic == "share_higher":
            return [(is_higher(values(c), values(base)), None) for c, base in self.pairs if base]
        return [(values(cell), values(base) if base else None) for cell, base in self.pairs]

    def estimate(self, results: RunResults) -> Estimate:
        key = repr((self.measure, self.arguments, self.statistic, self.pairs))
        if key not in results.estimates:
            results.estimates[key] = Estimate.of(self.parts(results), self.statistic)
        if estimate := results.estimates[key]:
            return estimate
        raise NotRun("No replicate gave a value.")


def is_higher(values: Floats, baseline: Floats) -> Floats:
    """For each pair of runs: 1 if the first ends higher, 0 if lower, and 0.5 if they tie."""
    gain = np.subtract(*paired(values, baseline))
    return np.asarray(np.where(np.abs(gain) <= TIE, 0.5, gain > 0))


def slowdown(results: RunResults, ours: Cell, n: int, methods: list[str]) -> Floats:
    """For each of Tables 1 to 4: the median time of the fastest of `methods` over `ours`."""

    ratios = []
    for table in CROOK:
        rows = [c for c in published_cells() if c.experiment == table and f"_n{n}_" in c.dataset]
        fastest = min(median(results, row, "seconds") for row in rows if row.method in methods)
        cell = ours._replace(experiment=table, dataset=rows[0].dataset)
        ratios.append(fastest / median(results, cell, "seconds"))
    return np.array(ratios)


def in_tables(results: RunResults) -> Iterator[Statement]:
    for cell, row in published_cells().items():
        ran = cell in results.cells(cell.experiment)
        data = results.dataset(cell)["description"] if ran else cell.dataset
        shown = {k: v for k, v in cell.options().items() if k in ("temperature", "w")}
        who = ", ".join(filter(None, [results.label(cell), wording.settings(shown)]))
        for metric, text in row.items():
            if metric != "n_dropped":  # it duplicates n_selected
                value, (label, unit) = Spread.parse(text).median, METRICS[metric]
                yield Statement(
                    claim=f"{label} of {who}; {data}",
                    source=wording.numbered(cell.experiment) or cell.experiment,
                    published=text,
                    claimed=Claimed(value, value, unit, score=unit == "share"),
                    measure=metric,
                    pairs=[(cell, None)],
                    conclusion=conclusion_of(cell, metric),
                )


def conclusion_of(cell: Cell, metric: str) -> str:
    if cell.method != "vbvarsel" or metric == "seconds":
        return ""
    if cell.experiment in CROOK:
        return "accuracy" if metric == "ari" else "selection"
    if cell.experiment in MISSPECIFIED:
        return "heavy_tails"
    return "breast" if cell.experiment == "tableS9" else ""


@cache
def in_text() -> list[Statement]:
    groups = read_yaml(FOLDER / "statements.yaml")
    return [parse(group, entry) for group in groups for entry in group["statements"]]


@cache
def judged_cells() -> frozenset[Cell]:
    """The fits that are compared with a value or a statement of the paper."""
    in_statements = (cell for s in in_text() for pair in s.pairs for cell in pair if cell)
    return frozenset([*published_cells(), *in_statements])


@cache
def contrasted_cells() -> frozenset[Cell]:
    """The fits between which a conclusion claims a difference."""
    pairs = (pair for s in in_text() if s.conclusion for pair in s.pairs)
    return frozenset(fit for cell, base in pairs if base for fit in (cell, base))


def parse(group: Json, entry: Json) -> Statement:
    pairs: list[Pair] = []
    for part in entry.get("over", [{}]):
        cell = Cell(
            **{"method": "vbvarsel"} | group["of"] | entry.get("of", {}) | part.get("of", {})
        )
        minus = part.get("minus", entry.get("minus"))
        changes = {"setting": minus} if isinstance(minus, str) else minus
        pairs.append((cell, cell._replace(**changes) if changes else None))
    claimed, published = claimed_by(entry, pairs)
    return Statement(
        claim=entry["claim"],
        source=f"Text: {group['source']}",
        published=published,
        claimed=claimed,
        measure=entry["measure"],
        pairs=pairs,
        arguments=entry.get("with", {}),
        statistic=entry.get("statistic", "median"),
        name=entry.get("name", ""),
        conclusion=entry.get("conclusion", group.get("conclusion")) or "",
        sweep=entry.get("sweep", group.get("sweep")) or "",
        by_search=group.get("by_search", False),
        locates=entry.get("locates", False),
        stand_in=entry.get("stand_in", ""),
    )


def claimed_by(entry: Json, pairs: list[Pair]) -> tuple[Claimed, str]:
    unit, measure = entry.get("unit", "share"), entry["measure"]
    if entry.get("rises"):
        rises = [published_median(c, measure) - published_median(b, measure) for c, b in pairs if b]
        rise = float(np.mean(rises))
        return Claimed(rise, rise, unit, bound="rise"), f"{rise:.2f}"
    if bound := next((key for key in BOUNDS if key in entry), None):
        limit = entry[bound]
        return Claimed(limit, limit, unit, bound=bound), f"{bound.replace('_', ' ')} {limit:g}"
    ends = np.atleast_1d(entry["value"]).tolist()
    claimed = Claimed(ends[0], ends[-1], unit, score=entry.get("score", False))
    return claimed, " to ".join(f"{end:g}" for end in ends)


def unchanged(cell: Cell) -> Cell:
    return cell


def unstandardised(cell: Cell) -> Cell:
    return cell._replace(setting=f"{cell.setting}, standardize=False, null=release")


def given_true_k(cell: Cell) -> Cell:
    return cell.with_options(n_clusters="known")


def by_release(cell: Cell) -> Cell:
    return cell.by_release() if cell.method == "vbvarsel" else cell


# Other ways to make the choices that the paper does not state, apart from w.
ALTERNATIVES: dict[str, Move] = {
    "Not standardised": unstandardised,
    "Given the true K": given_true_k,
}


def as_printed(results: RunResults, cell: Cell) -> Cell:
    """The cell with the null model of the paper's equations, or itself if the two must agree."""
    if cell.method != "vbvarsel":
        return cell
    with suppress(NotRun):
        used = results.run(cell)["settings"]
        if used.get("null") != "release" or used.get("standardize") or not used.get("select", True):
            return cell
        return cell.adding(null="mle")
    return cell.with_options(null="mle")
