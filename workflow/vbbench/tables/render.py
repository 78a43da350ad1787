"""Write a table as TSV, Markdown and LaTeX. Text stays text in each."""

import re
from dataclasses import dataclass
from pathlib import Path

from vbbench.files import write_json, write_text
from vbbench.tsv import write_tsv

LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"*": "{*}", "\n": " ", "\r": " "}
)
LATEX = r"""% Compiles alone. To \input it, load booktabs, and graphicx to fit it to the line.
\makeatletter
\ifx\documentclass\@notprerr \def\aftertable{}\else
  \documentclass{article}
  \usepackage{booktabs,graphicx}
  \usepackage[paperwidth=<width>pt,paperheight=<height>pt,margin=20pt]{geometry}
  \pagestyle{empty}
  \def\aftertable{\end{document}}
\fi
\makeatother
\ifx\aftertable\empty\else\begin{document}\fi
\providecommand{\resizebox}[3]{#3}
\begin{table}[!htbp]
\centering
\textbf{<title>}\par\smallskip
\resizebox{\linewidth}{!}{\begin{tabular}{<columns>}
\toprule
<body>
\bottomrule
\end{tabular}}
\par\smallskip{\small <caption>\par}
\end{table}
\aftertable
"""


@dataclass(frozen=True)
class PrintedTable:
    title: str
    caption: str
    columns: list[str]
    rows: list[dict[str, str]]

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


def latex_text(text: str) -> str:
    # Plain pdfLaTeX stops at most characters beyond Latin-1's letters: show their code points.
    return re.sub(
        r"[^ -~À-ÏÑ-Ýß-ïñ-ý]",
        lambda m: f"{{[}}U+{ord(m[0]):04X}{{]}}",
        text.translate(LATEX_ESCAPES),
    )


def latex(table: PrintedTable) -> str:
    grid = [table.columns, *table.grid()]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = []
    for index, row in enumerate(grid):
        if index == 1 or (index and row[0]):
            lines.append(r"\midrule")
        lines.append(" & ".join(map(latex_text, row)) + r" \\")
    width = min(max(500, sum(4.6 * characters + 12 for characters in widths)), 4000)
    fields = {
        "width": f"{width:.0f}",
        "height": f"{min(120 + 15 * len(lines) + 70 * len(table.caption) / width, 16000):.0f}",
        "title": latex_text(table.title),
        "columns": "l" * len(table.columns),
        "body": "\n".join(lines),
        "caption": latex_text(table.caption),
    }
    return re.sub(r"<(\w+)>", lambda match: fields[match[1]], LATEX)


def write_table(table: PrintedTable, tsv: Path) -> None:
    """The other forms go beside the TSV. The JSON is what the report reads."""
    write_tsv(tsv, table.columns, table.rows)
    write_text(tsv.with_suffix(".md"), markdown(table))
    write_text(tsv.with_suffix(".tex"), latex(table))
    write_json(tsv.with_suffix(".json"), {"table": vars(table)})
