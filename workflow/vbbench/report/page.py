"""The report on the paper: report.html, our additions in beyond.html, and the Markdown snapshot."""

import shutil
from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from PIL import Image

from vbbench import wording
from vbbench.claims.verdict import CONCLUSION_RULE, CONCLUSIONS, NULLS, RULES, id_of, outcome
from vbbench.datasets.sources import Sources
from vbbench.files import Json, read_json, read_tsv, write_text
from vbbench.planning.catalogue import BEYOND, PAPER
from vbbench.report.status import provenance, unfinished_fits
from vbbench.results import Rows
from vbbench.tables.render import PrintedTable, markdown
from vbvarsel.plotting.theme import stylesheet

OUTCOMES = (
    *("reproduced", "better", "weaker", "not reproduced"),
    *("inconclusive", "not comparable", "not run"),
)
HEADINGS = {
    "conclusion": "The paper concludes",
    "verdict": "With the code's null model",
    "verdict_as_printed": "With the printed null model",
    "evidence": "What we found",
}
SECOND_PAGE = "beyond.html"


def group_of(claim: dict[str, str]) -> str:
    source = claim["source"]
    if source.startswith("Text"):
        return "Statements in the text"
    if claim["method"] != "vbvarsel":
        return "Comparison methods, Tables 1 to 4"
    if source in ("Table S7", "Table S8"):
        return "VBVarSel with heavy tails, Tables S7 and S8"
    if source == "Table S9":
        return "VBVarSel on PAM50, Table S9"
    return "VBVarSel annealed, Tables S2 to S6" if "S" in source else "VBVarSel, Tables 1 to 4"


def headline(claims: Rows) -> PrintedTable:
    counts = Counter((group, outcome(c)) for c in claims for group in (group_of(c), "All"))
    rows = [
        {
            "Claims": group,
            **{verdict.capitalize(): str(counts[group, verdict]) for verdict in OUTCOMES},
        }
        for group in (*dict.fromkeys(map(group_of, claims)), "All")
    ]
    judged = [claim for claim in claims if outcome(claim) == "reproduced"]
    perfect = sum(c["published"].split()[0] == c["reproduced"].split()[0] == "1" for c in judged)
    caption = (
        "These are the verdicts with the null model of the authors' code. The claims are not "
        f"equally hard to meet: in {perfect} of the {len(judged)} that are reproduced, both the "
        "published value and ours are a perfect score of 1."
    )
    return PrintedTable("Number of claims with each verdict", caption, list(rows[0]), rows)


def conclusions_table(rows: Rows) -> PrintedTable:
    cells = [{name: row.get(key, "") for key, name in HEADINGS.items()} for row in rows]
    return PrintedTable("What reproduces", NULLS, list(HEADINGS.values()), cells)


def rules_table() -> PrintedTable:
    rules = RULES | {"From claims to a conclusion": CONCLUSION_RULE}
    rows = [{"Topic": topic, "Rule": rule} for topic, rule in rules.items()]
    caption = "Each rule is applied twice, once with each null model."
    return PrintedTable("How the verdicts are reached", caption, ["Topic", "Rule"], rows)


def render(template: str, shared: Json | None = None, **values: Any) -> str:
    """`shared` values are also seen by the macros that the template imports."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"stylesheet": stylesheet(), **(shared or {})}
    return environment.get_template(template).render(values)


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

    shared = {
        "tables": printed,
        "figures": drawn,
        "numbered": wording.numbered,
        "first_page": path.name,
        "second_page": SECOND_PAGE,
    }
    own = {"Your experiments": [name for name in printed if name not in shipped]}
    first = render(
        "paper.html",
        shared,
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
    second = render(SECOND_PAGE, shared, sections=contents(BEYOND))
    write_text(path.with_name(SECOND_PAGE), second)
    write_text(path, first)


def write_snapshot(
    folder: Path, claims: Path, conclusions: Path, files: Sequence[Path], sources: Sources
) -> None:
    """The part of a run that is small enough to commit."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in (claims, conclusions, *files):
        if file.suffix == ".png":  # with 256 colours, a third of the size
            with Image.open(file) as image:
                image.convert("RGB").quantize().save(folder / file.name, optimize=True)
        else:
            shutil.copyfile(file, folder / file.name)
    facts = [{"Item": key, "Value": value} for key, value in provenance(sources).items()]
    origin = PrintedTable("Provenance", "Made by snakemake snapshot.", ["Item", "Value"], facts)
    verdicts = conclusions_table(read_tsv(conclusions)), headline(read_tsv(claims))
    tables = *verdicts, rules_table(), origin
    write_text(folder / "README.md", "\n".join(map(markdown, tables)))
