"""Table S1: the priors that VBVarSel really ran with."""

from vbbench import wording
from vbbench.claims.published import FOLDER, Cell
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable
from vbbench.tsv import read_tsv

PRIORS = {"max_clusters": "K", **{key: key for key in ("alpha0", "beta0", "a0", "w", "d0", "c0")}}
CAPTION = (
    "m0 is the column mean throughout. w is the paper's b0, and Rate is the Gamma rate, 1 / (2 w). "
    "For a real data set, each point of a grid over the paper's ranges was fitted, and the one "
    "with the highest mean ELBO was used for all replicates; labels played no part. Real data "
    "are standardised unless a row says otherwise."
)


def make(name: str, results: RunResults) -> PrintedTable:
    cells = [
        cell
        for experiment in results.outline
        for cell in results.cells(experiment)
        if cell.method == "vbvarsel"
    ]
    rows: list[dict[str, str]] = []
    papers = []
    for printed in read_tsv(FOLDER / "priors.tsv"):
        family = printed.pop("family")
        members = [cell for cell in cells if cell.options().get("grid", "Synthetic") == family]
        papers += [len(rows), len(rows) + 1] if members else [len(rows)]  # with one example of ours
        rows.append({"Priors": family, "Data": "The paper's ranges", **printed})
        if family == "Synthetic":
            rows += [
                used(results, c) | {"Priors": family, "Data": "Simulations", "Fixed": ""}
                for c in members[:1]
            ]
        else:
            rows += [used(results, cell) | {"Priors": family} for cell in members]
    columns = ["Priors", "Data", "Fixed", *PRIORS.values(), "Rate", "T", "Grid points"]
    return PrintedTable(wording.heading(name, "The priors used"), CAPTION, columns, rows, papers)


def used(results: RunResults, cell: Cell) -> dict[str, str]:
    fixed = {key: value for key, value in cell.options().items() if key != "grid"}
    row = {"Data": results.dataset(cell)["description"], "Fixed": wording.settings(fixed)}
    try:
        run = results.run(cell)
    except NotRun:
        return row | {"Fixed": "not run"}
    settings = run["settings"]
    if not settings.get("select", True):
        row["Data"] += ", selection off"
    row |= {column: str(settings.get(key, "default")) for key, column in PRIORS.items()}
    return row | {
        "alpha0": str(settings.get("alpha0") or "1/K"),
        "Rate": f"{results.fits(cell)[0].diagnostics['b0']:.3g}",
        "T": str(settings.get("temperature", 1)),
        "Grid points": str(len(run["tried"]) or ""),
    }
