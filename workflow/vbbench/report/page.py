"""results/report.html: one page that needs no other file."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vbbench.claims.conclusions import CONCLUSIONS, NULLS, RULE
from vbbench.claims.verdict import outcome
from vbbench.datasets.sources import Sources
from vbbench.files import Json, read_json, write_text
from vbbench.report.headline import headline
from vbbench.report.provenance import provenance
from vbbench.report.unfinished import unfinished_fits
from vbbench.tables.render import PrintedTable
from vbbench.tsv import read_tsv
from vbvarsel.plotting.theme import stylesheet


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
) -> None:
    ledger = [claim | {"outcome": outcome(claim)} for claim in read_tsv(claims)]
    keys = {conclusion.text: key for key, conclusion in CONCLUSIONS.items()}
    verdicts = [
        row | {"key": (key := keys[row["conclusion"]]), "figure": CONCLUSIONS[key].figure}
        for row in read_tsv(conclusions)
    ]
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html").render(
        stylesheet=stylesheet(),
        conclusions=verdicts,
        conclusions_rule=f"{NULLS} {RULE}",
        claims=ledger,
        headline=headline(ledger),
        problems=unfinished_fits(scores),
        tables={table.stem: PrintedTable(**read_json(table)["table"]) for table in tables},
        figures={figure.stem: read_figure(figure) for figure in figures},
        provenance=provenance(sources),
        config=yaml.safe_dump(config, sort_keys=False, default_flow_style=None),
    )
    write_text(path, page)
