"""What a comparison writes: its scores, its tables, and one page that needs no other file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vbbench.comparison import tables
from vbbench.comparison.ranking import Contender, Ranking, rankings
from vbbench.files import Json, write_text
from vbbench.report.provenance import provenance
from vbbench.results import RunResults
from vbbench.scoring import COLUMNS
from vbbench.tables.render import PrintedTable, markdown, write_table
from vbbench.tsv import write_tsv
from vbvarsel.plotting.theme import stylesheet

HOME_ADVANTAGE = (
    "The defaults of AutoVBVarSel were developed on simulations of these kinds and on cohorts that "
    "come with the workflow, which favours it there. Data of your own are a fairer test."
)


def reference_of(ranking: Ranking, method: str) -> Contender | None:
    """The method asked for, or the best if that one finished no fit."""
    ranked = [contender for contender in ranking.ordered() if contender.is_ranked]
    asked = [c for c in ranking.contenders if c.is_ranked and c.method == method]
    return next(iter(asked or ranked), None)


def write_comparison(page: Path, results: RunResults, own: list[str], against: str) -> None:
    folder, stored = page.parent, {e: results.store(e).datasets[e] for e in results.outline}
    notes = [f"{name} was left out: {d['reason']}" for name, d in stored.items() if d["reason"]]
    if not (parts := rankings(results)):
        advice = "None of the data could be had. The simulations, the default, need no network."
        raise RuntimeError("\n".join([*notes, advice]))
    if any(dataset["reduced"] for dataset in stored.values()):
        notes.append("max_samples has cut some of the data sets.")

    sections: list[Json] = []
    rankings_shown: list[PrintedTable] = []
    for name in ("simulations", "real_data"):  # an earlier run may have had the other kind
        for stale in folder.glob(f"tables/{name}_*"):
            stale.unlink()
    for ranking in parts:
        name = tables.title_of(ranking).lower().replace(" ", "_")
        reference = reference_of(ranking, against)
        rankings_shown.append(tables.ranking_table(ranking, reference))
        by_dataset = tables.dataset_table(ranking, results)
        write_table(rankings_shown[-1], folder / f"tables/{name}_ranking.tsv")
        write_table(by_dataset, folder / f"tables/{name}_by_dataset.tsv")
        references: list[Contender | None] = [c for c in ranking.ordered() if c.is_ranked]
        sections.append(
            {
                "title": tables.title_of(ranking),
                "own": [c.name for c in ranking.contenders if c.method in own],
                "views": [(c, tables.ranking_table(ranking, c)) for c in references or [reference]],
                "reference": reference,
                "by_dataset": by_dataset,
            }
        )

    cells = (rows for name in results.outline for rows in results.cells(name).values())
    write_tsv(folder / "scores.tsv", COLUMNS, (row for rows in cells for row in rows))
    differences = (row for ranking in parts for row in tables.all_differences(ranking))
    write_tsv(folder / "differences.tsv", tables.DIFFERENCE_COLUMNS, differences)
    write_text(folder / "ranking.md", "\n".join(map(markdown, rankings_shown)))
    is_at_home = any("auto" in e["methods"] and not e["local"] for e in results.outline.values())
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    text = environment.get_template("report.html").render(
        stylesheet=stylesheet(),
        sections=sections,
        notes=notes,
        caution=HOME_ADVANTAGE * is_at_home,
        provenance=provenance(results.sources),
    )
    write_text(page, text)
