"""What a comparison writes: its scores, its tables, and one page that needs no other file."""

from pathlib import Path

from vbbench.comparison import tables
from vbbench.comparison.ranking import Contender, Ranking, rankings
from vbbench.figures.curves import find_sweeps
from vbbench.figures.drawing import STYLE, for_page
from vbbench.files import Json, write_text
from vbbench.report.page import templates
from vbbench.report.provenance import provenance
from vbbench.report.sweep import write_sweeps
from vbbench.results import RunResults
from vbbench.scoring import COLUMNS
from vbbench.tables.render import markdown, markdown_text, write_table
from vbbench.tsv import write_tsv
from vbbench.wording import counted
from vbvarsel import __version__
from vbvarsel.plotting.theme import theme

HOME_ADVANTAGE = (
    "The defaults of AutoVBVarSel were developed on the paper's simulations and on most cohorts "
    "that come with the workflow, which favours it there. The suite, the sealed cohorts and data "
    "of your own are fairer tests."
)
KINDS_OF_DATA = ("simulations", "real_data", "suite")


def reference_of(ranking: Ranking, method: str) -> Contender | None:
    """The method asked for, or the best if that one finished no fit."""
    ranked = [contender for contender in ranking.ordered() if contender.is_ranked]
    asked = [c for c in ranking.contenders if c.is_ranked and c.method == method]
    return next(iter(asked or ranked), None)


def citation(ranking: Ranking, seed: int, command: str) -> str:
    """A paragraph for a paper's methods."""
    counts = sorted({int(row["replicate"]) + 1 for c in ranking.contenders for row in c.rows})
    data = counted(len(ranking.groups), "simulated design" if ranking.is_simulated else "data set")
    if ranking.suite:
        data = f"version {ranking.suite} of the simulation suite ({data})"
    else:
        data += f" ({', '.join(ranking.groups)})"
    scores = "; ".join(
        f"{contender.name}: {ari.show(2)}"
        for contender in ranking.ordered()
        if (ari := ranking.mean(contender, "ari"))
    )
    return (
        f"Methods were compared with vbvarsel-workflow {__version__} on {data}, with "
        f"{counted(counts[-1], 'replicate')} of each and the seed {seed}. All methods got the same "
        f"data. The mean adjusted Rand indices, with 95% intervals over {ranking.unit}, were as "
        f"follows. {scores}. The command was: {command}"
    )


def write_comparison(page: Path, results: RunResults, job: Json, command: str) -> None:
    """`job` is `Comparison.report_job`."""
    folder = page.parent
    stored = [item for name in results.outline for item in results.store(name).datasets.items()]
    notes = [f"{name} was left out: {d['reason']}" for name, d in stored if d["reason"]]
    if not (parts := rankings(results)):
        advice = "None of the data could be had. The suite, which is the default, needs no network."
        raise RuntimeError("\n".join([*notes, advice]))
    if any(dataset["reduced"] for _, dataset in stored):
        notes.append("max_samples has cut some of the data sets.")
    # An earlier run may have had other data.
    patterns = [f"{part}/{kind}_*" for part in ("tables", "figures") for kind in KINDS_OF_DATA]
    for stale in [path for pattern in (*patterns, "sweeps/*.*") for path in folder.glob(pattern)]:
        stale.unlink()

    sections = [write_section(folder, ranking, results, job) for ranking in parts]
    cells = (rows for name in results.outline for rows in results.cells(name).values())
    write_tsv(folder / "scores.tsv", COLUMNS, (row for rows in cells for row in rows))
    differences = (row for ranking in parts for row in tables.all_differences(ranking))
    write_tsv(folder / "differences.tsv", tables.DIFFERENCE_COLUMNS, differences)
    citations = [citation(ranking, job["seed"], command) for ranking in parts]
    texts = [markdown(section["table"]) for section in sections]
    write_text(
        folder / "ranking.md", "\n".join([*texts, *(f"{markdown_text(c)}\n" for c in citations)])
    )
    sweeps = find_sweeps(results, list(results.outline), job["sweeps"])
    is_at_home = any(
        "auto" in e["methods"] and not (e["local"] or e["suite"]) for e in results.outline.values()
    )
    text = (
        templates()
        .get_template("comparison.html")
        .render(
            sections=sections,
            sweeps=write_sweeps(folder / "sweeps", sweeps) if sweeps else [],
            notes=notes,
            caution=HOME_ADVANTAGE * is_at_home,
            provenance=provenance(results.sources),
            citations=citations,
        )
    )
    write_text(page, text)


def write_section(folder: Path, ranking: Ranking, results: RunResults, job: Json) -> Json:
    """Write one ranking's tables and figures, and give what the page shows of it."""
    reference = reference_of(ranking, job["against"])
    table = tables.ranking_table(ranking, reference)
    by_dataset = tables.dataset_table(ranking, results)
    write_table(table, folder / f"tables/{ranking.name}_ranking.tsv")
    write_table(by_dataset, folder / f"tables/{ranking.name}_by_dataset.tsv")
    figures = []
    with theme(STYLE):
        if reference:
            for name, drawing in (
                ("ranking", tables.ranking_figure(ranking, job["own"])),
                ("by_dataset", tables.dataset_figure(ranking)),
            ):
                figures.append(for_page(drawing, folder / f"figures/{ranking.name}_{name}.png"))
    references: list[Contender | None] = [c for c in ranking.ordered() if c.is_ranked]
    return {
        "title": ranking.title,
        "own": [c.name for c in ranking.contenders if c.method in job["own"]],
        "views": [(c, tables.ranking_table(ranking, c)) for c in references or [reference]],
        "reference": reference,
        "table": table,
        "by_dataset": by_dataset,
        "figures": figures,
    }
