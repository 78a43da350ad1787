"""The paper's tables: each experiment's scores beside the published ones, and the priors used."""

from contextlib import suppress

from vbbench import wording
from vbbench.claims.published import (
    FOLDER,
    METRICS,
    RELEASE,
    Cell,
    published_beside,
    published_cells,
)
from vbbench.estimates import Spread
from vbbench.files import read_tsv
from vbbench.planning.catalogue import ANNEALING
from vbbench.results import NotRun, RunResults, trouble
from vbbench.tables.render import PrintedTable


def experiment_table(name: str, results: RunResults) -> PrintedTable:
    cells = [cell for experiment in results.outline for cell in by_dataset(results, experiment)]
    if name == "schedules":
        title = "Every schedule, on the replicates of Tables S2 to S6"
        cells = [cell for cell in cells if cell.method == "vbvarsel"]
    else:
        title = wording.heading(name, results.outline[name]["title"])
        if name in ANNEALING and any(map(published_beside, cells)):
            cells = [c for c in cells if "temperature" not in c.options() or published_beside(c)]

    rows = [row(results, cell) for cell in cells]
    hidden = set() if name == "tableS9" else {"Dropped"}
    runs = ["Runs"] if len({r["Runs"] for r in rows}) > 1 else []
    if name != "tableS9" and all("Irrelevant" in r for r in rows if "ARI" in r):
        hidden.add("Selected")
    if any("init" in cell.options() for cell in cells):  # the table compares kinds of start
        for texts, cell in zip(rows, cells, strict=True):
            with suppress(NotRun, KeyError):  # the scores of earlier releases have no ELBO
                if spread := Spread.of(results.values(cell, "elbo")):
                    texts["ELBO"] = spread.show("nats")
    metrics = [m.label for m in METRICS.values() if m.label not in hidden]
    candidates = [column for label in metrics for column in (label, f"{label} (paper)")]
    columns = [
        column
        for column in ("Data", "Method", "Setting", *candidates, "ELBO", *runs, "Status")
        if column in ("Data", "Method") or any(r.get(column) for r in rows)
    ]
    papers = [cells.index(c) for c in published_cells() if c.experiment == name and c in cells]
    return PrintedTable(title, caption(name, results, cells, columns), columns, rows, papers)


def by_dataset(results: RunResults, experiment: str) -> list[Cell]:
    order = list(results.store(experiment).datasets)
    return sorted(results.cells(experiment), key=lambda cell: order.index(cell.dataset))


def row(results: RunResults, cell: Cell) -> dict[str, str]:
    texts = {
        "Data": results.dataset(cell)["description"],
        "Method": results.marked_label(cell),
        "Setting": wording.settings(cell.options()),
        "Runs": str(len(results.cells(cell.experiment)[cell])),
        # The way to supply a missing file is long: it goes in the caption, once.
        "Status": trouble(results.cells(cell.experiment)[cell]).partition(" To supply")[0],
    }
    published = {} if results.departure(cell) else published_beside(cell)
    for key, metric in METRICS.items():
        with suppress(NotRun):
            if spread := Spread.of(results.values(cell, key)):
                texts[metric.label] = spread.show(metric.unit)
        texts[f"{metric.label} (paper)"] = published.get(key, "")
    return texts


def caption(name: str, results: RunResults, cells: list[Cell], columns: list[str]) -> str:
    counts = sorted({len(results.cells(cell.experiment)[cell]) for cell in cells})
    replicates = f"{counts[0]} replicates" if len(counts) == 1 else "the replicates counted in Runs"
    options = {option for cell in cells for option in cell.options().items()}
    keys = {key for key, _ in options}
    methods = [m for outline in results.outline.values() for m in outline["methods"].values()]
    datasets = [results.dataset(cell) for cell in cells]
    departures = dict.fromkeys(results.departure(c) for c in cells if published_beside(c))
    sentences = [
        (True, f"Median [lower, upper quartile] of {replicates}."),
        (
            "Irrelevant" in columns,
            "Relevant is the share of relevant variables kept, and Irrelevant the share of the "
            "others dropped.",
        ),
        (
            "Relevant" in columns and "Irrelevant" not in columns,
            "Relevant is the share of the PAM50 genes kept.",
        ),
        (
            name == "tableS9",
            "The paper's names for Selected and Dropped are Relevant and Irrelevant. It had 50 "
            "PAM50 genes, while the file that its authors published has 48.",
        ),
        (
            "temperature" in keys,
            "T = 3 is a fixed temperature; 3G cools geometrically from 3, and 3H harmonically.",
        ),
        (
            name in ANNEALING,
            "These are the schedules that the paper shows; our table of schedules has all of them.",
        ),
        ("w" in keys, "w is the paper's b0; the Gamma rate is 1 / (2 w)."),
        (
            any(key == "w" and " to " in value for key, value in options),
            "Where w is a range, each replicate draws it uniformly.",
        ),
        ("grid" in keys, "The ELBO chose the priors from a grid; Table S1 lists them."),
        (
            "null" in keys,
            "The null is the model of an irrelevant variable. In the paper's equations it is "
            "N(mean, variance); the authors' code uses the variance as the standard deviation.",
        ),
        (
            "warm_up" in keys,
            "The warm-up is our addition: no variable is dropped during that many iterations.",
        ),
        (
            "ELBO" in columns,
            "The ELBO is the evidence lower bound, which the fit maximises. It is comparable only "
            "between rows with the same data.",
        ),
        ("grid" not in keys, shared_settings(results, cells)),
        (
            any(cell.method == "auto" for cell in cells),
            "AutoVBVarSel is our extension and is not in the paper.",
        ),
        (
            any(cell.method == RELEASE for cell in cells),
            "The authors' release is their package vbvarsel 0.2.3, run on the first few of the "
            "same data sets with its own starts, cooling and stopping rule.",
        ),
        (
            any(cell.method == "oracle" for cell in cells),
            "The oracle is the Bayes classifier with the true parameters.",
        ),
        (
            any(method["reimplemented"] for method in methods),
            "Times of re-implemented methods are those of our NumPy versions at the configured "
            "search effort, not those of the R packages.",
        ),
        (
            any(method["external"] for method in methods),
            "The time of an external command includes starting it and writing and reading its "
            "files.",
        ),
        ("Seconds (paper)" in columns, "The paper's times come from another machine."),
        (
            any(d["reduced"] for d in datasets),
            "max_samples reduced the number of samples.",
        ),
        *(
            (True, f"{why} Published values are therefore not shown for those rows.")
            for why in departures
            if why
        ),
        *((True, reason) for reason in sorted({d["reason"] for d in datasets if d["reason"]})),
    ]
    return " ".join(text for applies, text in sentences if applies and text)


def shared_settings(results: RunResults, cells: list[Cell]) -> str:
    ours = [cell for cell in cells if cell.method == "vbvarsel" and results.has_finished(cell)]
    used = [results.run(cell)["settings"] for cell in ours]
    shared = {k: v for k, v in used[0].items() if all(u.get(k) == v for u in used)} if used else {}
    return f"VBVarSel ran with {wording.settings(shared)}." if shared else ""


PRIORS = {"max_clusters": "K", **{key: key for key in ("alpha0", "beta0", "a0", "w", "d0", "c0")}}
PRIORS_CAPTION = (
    "m0 is the column mean throughout. w is the paper's b0, and Rate is the Gamma rate, 1 / (2 w). "
    "For a real data set, each point of a grid over the paper's ranges was fitted, and the one "
    "with the highest mean ELBO was used for all replicates; labels played no part. Real data "
    "are standardised unless a row says otherwise."
)


def priors_table(name: str, results: RunResults) -> PrintedTable:
    cells = [cell for cell in results.all_cells() if cell.method == "vbvarsel"]
    rows: list[dict[str, str]] = []
    papers = []
    for printed in read_tsv(FOLDER / "priors.tsv"):
        family = printed.pop("family")
        members = [cell for cell in cells if cell.options().get("grid", "Synthetic") == family]
        papers += [len(rows), len(rows) + 1] if members else [len(rows)]  # with one example of ours
        rows.append({"Priors": family, "Data": "The paper's ranges", **printed})
        if family == "Synthetic":
            rows += [
                priors_used(results, c) | {"Priors": family, "Data": "Simulations", "Fixed": ""}
                for c in members[:1]
            ]
        else:
            rows += [priors_used(results, cell) | {"Priors": family} for cell in members]
    columns = ["Priors", "Data", "Fixed", *PRIORS.values(), "Rate", "T", "Grid points"]
    return PrintedTable(
        wording.heading(name, "The priors used"), PRIORS_CAPTION, columns, rows, papers
    )


def priors_used(results: RunResults, cell: Cell) -> dict[str, str]:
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
