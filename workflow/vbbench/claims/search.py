"""Search a range of values of the prior w for those at which a published result reproduces."""

from dataclasses import replace

from vbbench.claims.measures import median
from vbbench.claims.published import Cell, published_priors
from vbbench.claims.statements import Move, Statement, in_text, unchanged
from vbbench.claims.verdict import judge
from vbbench.results import NotRun, RunResults

# The row of the paper's priors table that each sweep is compared with.
FAMILIES = {"pam50_search": "TCGA", "genes645_search": "TCGA", "tcpa_search": "TCPA"}
SCALINGS = {True: "standardised", False: "not standardised"}


def w_of(point: Cell) -> float:
    return float(point.options()["w"])


def is_standardised(point: Cell) -> bool:
    return point.options().get("standardize") != "False"


def points(results: RunResults, sweep: str) -> list[Cell]:
    """The fits with the null model of the authors' code: standardised first, by decreasing w."""
    found = [
        cell
        for cell in filter(results.has_finished, results.cells(sweep))
        if cell.method == "vbvarsel" and "w" in cell.options() and "null" not in cell.options()
    ]
    return sorted(found, key=lambda point: (not is_standardised(point), -w_of(point)))


def tabled_range(sweep: str) -> tuple[float, float]:
    ends = published_priors()[FAMILIES[sweep]]["w"].split(" to ")
    return float(ends[0]), float(ends[-1])


def is_tabled(point: Cell) -> bool:
    low, high = tabled_range(point.experiment)
    return low <= w_of(point) <= high


def preferred_by_elbo(results: RunResults, sweep: str) -> list[Cell]:
    """The best w with and without standardising. ELBOs are not comparable between the two."""
    best = []
    for standardised in SCALINGS:
        if curve := [p for p in points(results, sweep) if is_standardised(p) == standardised]:
            best.append(max(curve, key=lambda p: median(results, p, "elbo")))
    return best


def at(statement: Statement, point: Cell) -> Statement:
    """The statement about a point of its sweep. A baseline keeps its own w."""
    _, base = statement.pairs[0]
    return replace(statement, pairs=[(point, base and point.with_options(w=base.options()["w"]))])


def verdict_at(results: RunResults, statement: Statement, point: Cell, null: Move) -> str:
    try:
        return judge(at(statement, point).moved(null).estimate(results), statement.claimed)
    except NotRun:
        return "not run"


def counts_of(statement: Statement) -> list[Statement]:
    """The counts that the paper gives for the same fit, starting with the number of clusters."""
    return [s for s in in_text() if s.locates and s.source == statement.source]


def with_its_clusters(
    results: RunResults, statement: Statement, null: Move, *verdicts: str
) -> list[Cell]:
    clusters, sweep = counts_of(statement)[0], points(results, statement.sweep)
    return [point for point in sweep if verdict_at(results, clusters, point, null) in verdicts]


def appearances(results: RunResults, statement: Statement, null: Move = unchanged) -> list[Cell]:
    """The points at which it holds. With `by_search`, they must have the published K too."""
    found = points(results, statement.sweep)
    if statement.by_search:
        # Where starts are split between that number and another, the paper may have drawn that one.
        found = with_its_clusters(results, statement, null, "reproduced", "inconclusive")
    return [point for point in found if verdict_at(results, statement, point, null) == "reproduced"]


def locate(results: RunResults, statement: Statement, null: Move = unchanged) -> Cell:
    """The point nearest to the published counts. All statements on that fit are judged there."""

    def distance(point: Cell) -> float:
        gaps = (
            s.claimed.gap(median(results, null(point), s.measure)) / s.claimed.high
            for s in counts_of(statement)
        )
        return sum(map(abs, gaps))

    found = with_its_clusters(results, statement, null, "reproduced")
    if found := found or points(results, statement.sweep):
        return min(found, key=distance)
    results.rows(statement.cell)  # if the data are missing, that is the better reason
    raise NotRun(f"The sweep of w, {statement.sweep}, is switched off in this config.")


def listed(found: list[Cell]) -> str:
    """Such as "w = 0.01, 0.02 (standardised) and w = 0.005 (not standardised)"."""
    texts = []
    for standardised, words in SCALINGS.items():
        if values := sorted(w_of(p) for p in found if is_standardised(p) == standardised):
            texts.append(f"w = {', '.join(f'{w:g}' for w in values)} ({words})")
    return " and ".join(texts)


def describe(results: RunResults, found: list[Cell]) -> str:
    chosen = set(found) & set(preferred_by_elbo(results, found[0].experiment))
    inside = sum(map(is_tabled, found))
    where = "inside" if inside == len(found) else "partly inside" if inside else "outside"
    elbo = "would" if chosen else "would not"
    return (
        f"Found by searching over the prior w, at {listed(found)}. This is {where} the range in "
        f"the paper's Table S1, and the ELBO {elbo} choose it."
    )
