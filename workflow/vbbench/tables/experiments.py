"""An experiment's scores beside the published ones."""

from contextlib import suppress

from vbbench import wording
from vbbench.claims.published import METRICS, RELEASE, Cell, published_beside, published_cells
from vbbench.planning.catalogue import ANNEALING
from vbbench.results import NotRun, RunResults, trouble
from vbbench.tables.quartiles import Spread
from vbbench.tables.render import PrintedTable


def make(name: str, results: RunResults) -> PrintedTable:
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
    method = results.outline[cell.experiment]["methods"].get(cell.method, {})
    texts = {
        "Data": results.dataset(cell)["description"],
        "Method": results.label(cell) + " (re-implemented)" * method.get("reimplemented", False),
        "Setting": wording.setting(cell),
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
            "The paper calls Selected and Dropped Relevant and Irrelevant; it had 50 PAM50 genes, "
            "and the authors' extract has 48.",
        ),
        (
            "temperature" in keys,
            "T = 3 is fixed; 3G cools geometrically from 3, and 3H harmonically.",
        ),
        (
            name in ANNEALING,
            "These are the paper's rows; the table of schedules has the whole grid.",
        ),
        ("w" in keys, "w is the paper's b0; the Gamma rate is 1 / (2 w)."),
        (
            any(key == "w" and " to " in value for key, value in options),
            "Where w is a range, each replicate draws it uniformly.",
        ),
        ("grid" in keys, "The ELBO chose the priors from a grid; Table S1 has its choice."),
        (
            "null" in keys,
            "The printed null is N(mean, variance), and the release's uses the variance as the "
            "standard deviation.",
        ),
        (
            "warm_up" in keys,
            "The warm-up is our addition: no variable is dropped during that many iterations.",
        ),
        (
            "ELBO" in columns,
            "The ELBO is the bound that the fit maximises. It compares rows on the same data.",
        ),
        ("grid" not in keys, shared_settings(results, cells)),
        (
            any(cell.method == "auto" for cell in cells),
            "AutoVBVarSel is our extension and is not in the paper.",
        ),
        (
            any(cell.method == RELEASE for cell in cells),
            "The authors' release is their package vbvarsel 0.2.3, on the first of the same data "
            "sets, with its own starts, cooling and stopping rule.",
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
            "The time of an external command includes its start and its files.",
        ),
        ("Seconds (paper)" in columns, "The paper's times come from another machine."),
        (
            any(d["reduced"] for d in datasets),
            "The data were cut to a smaller size by max_samples.",
        ),
        *((True, f"{why} So those rows have no published values.") for why in departures if why),
        *((True, reason) for reason in sorted({d["reason"] for d in datasets if d["reason"]})),
    ]
    return " ".join(text for applies, text in sentences if applies and text)


def shared_settings(results: RunResults, cells: list[Cell]) -> str:
    used = []
    for cell in cells:
        with suppress(NotRun):
            if cell.method == "vbvarsel":
                used.append(results.run(cell)["settings"])
    shared = {k: v for k, v in used[0].items() if all(u.get(k) == v for u in used)} if used else {}
    return f"VBVarSel ran with {wording.settings(shared)}." if shared else ""
