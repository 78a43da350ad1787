"""The report: the paper in report.html, and what we add in beyond.html. Each stands alone."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vbbench import wording
from vbbench.claims.conclusions import CONCLUSIONS, NULLS, id_of
from vbbench.claims.verdict import outcome
from vbbench.datasets.sources import Sources
from vbbench.files import Json, read_json, write_text
from vbbench.planning.catalogue import BEYOND, PAPER
from vbbench.report.headline import HEADINGS, OUTCOMES, headline, rules_table
from vbbench.report.provenance import provenance
from vbbench.report.unfinished import unfinished_fits
from vbbench.tables.render import PrintedTable
from vbbench.tsv import read_tsv
from vbvarsel.plotting.theme import stylesheet

SECOND_PAGE = "beyond.html"


def templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["stylesheet"] = stylesheet()
    return environment


def some_rows(table: PrintedTable, positions: Sequence[int]) -> PrintedTable:
    """Without the columns that are empty in them."""
    rows = [table.rows[i] for i in positions]
    columns = [column for column in table.columns if any(row.get(column) for row in rows)]
    return replace(table, columns=columns, rows=rows)


def read_table(path: Path) -> Json:
    """The paper's rows and our others. A table with none of the paper's is shown whole."""
    table = PrintedTable(**read_json(path)["table"])
    first = table.papers_rows or range(len(table.rows))
    others = [i for i in range(len(table.rows)) if i not in first]
    return {
        "title": table.title,
        "caption": table.caption,
        "first": some_rows(table, first),
        "others": some_rows(table, others),
    }


def read_figure(path: Path) -> Json:
    image = b64encode(path.with_suffix(".png").read_bytes()).decode()
    return read_json(path) | {"image": image}


def write_report(
    path: Path,
    claims: Path,
    conclusions: Path,
    scores: Sequence[Path],
    tables: Sequence[Path],
    figures: Sequence[Path],
    sources: Sources,
    config: Json,
    findings: Path | None = None,
) -> None:
    ledger = [claim | {"outcome": outcome(claim)} for claim in read_tsv(claims)]
    verdicts = [
        row | {"key": (key := id_of(row)), "figure": CONCLUSIONS[key].figure}
        for row in read_tsv(conclusions)
    ]
    drawn = {figure.stem: read_figure(figure) for figure in figures}
    printed = {table.stem: read_table(table) for table in tables}
    shipped = {name for names in (*PAPER.values(), *BEYOND.values()) for name in names}

    def contents(sections: dict[str, Sequence[str]]) -> dict[str, list[str]]:
        made = {
            title: [name for name in names if name in printed or name in drawn]
            for title, names in sections.items()
        }
        return {title: names for title, names in made.items() if names}

    environment = templates()
    environment.globals |= {
        "tables": printed,
        "figures": drawn,
        "numbered": wording.numbered,
        "first_page": path.name,
        "second_page": SECOND_PAGE,
    }
    own = {"Your experiments": [name for name in printed if name not in shipped]}
    first = environment.get_template("paper.html").render(
        sections=contents({**own, **PAPER}),
        conclusions=verdicts,
        findings=read_tsv(findings) if findings else [],
        headings=HEADINGS,
        nulls=NULLS,
        claims=ledger,
        outcomes=OUTCOMES,
        headline=headline(ledger),
        rules=rules_table(),
        problems=unfinished_fits(scores),
        provenance=provenance(sources),
        config=yaml.safe_dump(config, sort_keys=False, default_flow_style=None),
    )
    second = environment.get_template(SECOND_PAGE).render(sections=contents(BEYOND))
    write_text(path.with_name(SECOND_PAGE), second)
    write_text(path, first)
