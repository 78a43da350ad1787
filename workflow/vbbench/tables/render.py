"""Write a table as TSV, Markdown and LaTeX. Text stays text in each."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from vbbench.files import write_json, write_text
from vbbench.tables.latex import latex
from vbbench.tsv import write_tsv


@dataclass(frozen=True)
class PrintedTable:
    title: str
    caption: str
    columns: list[str]
    rows: list[dict[str, str]]
    papers_rows: list[int] = field(default_factory=list)  # those that the paper has, in its order

    def grid(self) -> list[list[str]]:
        """The rows as lists, with a value of the first column only where it changes."""
        grid, previous = [], None
        for row in self.rows:
            first, *rest = (row.get(column, "") for column in self.columns)
            grid.append(["" if first == previous else first, *rest])
            previous = first
        return grid


def markdown_text(text: str) -> str:
    escaped = re.sub(r"[\\`*|<>&$~]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[])", r"\\\g<0>", text)
    return " ".join(escaped.split())


def markdown_grid(table: PrintedTable) -> str:
    lines = [table.columns, ["---"] * len(table.columns), *table.grid()]
    return "\n".join(f"| {' | '.join(map(markdown_text, line))} |" for line in lines)


def markdown(table: PrintedTable) -> str:
    parts = f"## {markdown_text(table.title)}", markdown_grid(table), markdown_text(table.caption)
    return "\n\n".join(parts) + "\n"


def write_table(table: PrintedTable, tsv: Path) -> None:
    """The other forms go beside the TSV. The JSON is what the report reads."""
    write_tsv(tsv, table.columns, table.rows)
    write_text(tsv.with_suffix(".md"), markdown(table))
    write_text(
        tsv.with_suffix(".tex"),
        latex(tsv.stem, table.title, table.caption, table.columns, table.grid()),
    )
    write_json(tsv.with_suffix(".json"), {"table": vars(table)})
