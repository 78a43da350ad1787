"""Write a table as TSV, Markdown and LaTeX, with its text escaped for each format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path

from vbbench.files import write_json, write_text, write_tsv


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


Grid = list[list[str]]

# In points, at \footnotesize of a 10-point document, with margins of 2.5 cm.
WIDTH, HEIGHT, LINE, GAP = 450, 660, 9.5, 6
LONGEST_WORD = 24  # characters; a longer one may break anywhere
SHORT_CELL = 10  # characters; it stays on one line
WORD = re.compile(r"\[\S+, \S+\]|\S+")  # quartiles count as one
OURS = " (re-implemented)"
ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"*": "{*}", "\n": " ", "\r": " "}
)
OPENING = r"""% Compiles alone. To \input it, load booktabs. It is laid out for a line of 16 cm.
\makeatletter
\ifx\documentclass\@notprerr \def\aftertable{}\else
  \documentclass[a4paper]{article}
  \usepackage{booktabs}
  \usepackage[margin=2.5cm]{geometry}
  \pagestyle{empty}
  \def\aftertable{\end{document}}
\fi
\makeatother
\ifx\aftertable\empty\else\begin{document}\fi
"""


def escaped(text: str) -> str:
    def plain(part: str) -> str:
        # Plain pdfLaTeX stops at most characters beyond Latin-1's letters: show their code points.
        beyond = r"[^ -~À-ÏÑ-Ýß-ïñ-ý]"
        return re.sub(beyond, lambda m: f"{{[}}U+{ord(m[0]):04X}{{]}}", part.translate(ESCAPES))

    words = (
        r"\allowbreak{}".join(map(plain, word)) if len(word) > LONGEST_WORD else plain(word)
        for word in text.split()
    )
    return re.sub(r"(\{\[\}\S+,) (\S+\{\]\})", r"\1~\2", " ".join(words))  # quartiles stay together


def width_in_points(text: str) -> float:
    """An estimate of the text's width, which errs on the wide side."""
    return sum(
        2.9 if c in " .,:;'[]()-il" else 7 if c.isupper() or c in "mw%=+" else 4.4 for c in text
    )


def words_of(text: str) -> list[str]:
    return [text] if len(text) <= SHORT_CELL else [w[:LONGEST_WORD] for w in WORD.findall(text)]


def lines_of(text: str, width: float) -> int:
    lines, used = 1, 0.0
    for word in WORD.findall(text):
        if used and used + width_in_points(word) > width:
            lines, used = lines + 1, 0
        lines += int(width_in_points(word) // (width + 1))
        used += width_in_points(f"{word} ")
    return lines


def folded(columns: list[str], rows: Grid) -> tuple[list[str], list[tuple[str, Grid]]]:
    """Narrow a table of methods. Returns the columns, and each row's group heading and lines.

    The column Data becomes group headings, and published values go on a line under ours.
    """
    published = [column for column in columns if column.endswith(" (paper)")]
    if columns[:2] != ["Data", "Method"]:
        return columns, [("", [row]) for row in rows]
    ours = [c for c in columns[2:] if c not in (*published, "Setting")]
    ours += [c for c in (p.removesuffix(" (paper)") for p in published) if c not in ours]
    blocks = []
    for row in (dict(zip(columns, row, strict=True)) for row in rows):
        who = ", ".join(filter(None, [row["Method"], row.get("Setting")]))
        lines = [[who, *(row.get(column, "") for column in ours)]]
        if any(theirs := [row.get(f"{column} (paper)", "") for column in ours]):
            lines.append(["in the paper", *theirs])
        blocks.append((row["Data"], lines))
    return ["Method", *ours], blocks


def panels(least: list[float]) -> Iterator[list[int]]:
    """The columns that fit side by side. Each panel starts with the first."""
    panel = [0]
    for column in range(1, len(least)):
        if len(panel) > 1 and sum(least[i] + GAP for i in (*panel, column)) > WIDTH:
            yield panel
            panel = [0]
        panel.append(column)
    yield panel


def shared_out(least: list[float], most: list[float]) -> list[float]:
    """The spare room goes first to the columns that need little of it to stay on one line."""
    widths, spare = list(least), WIDTH - sum(least) - GAP * len(least)
    order = sorted(range(len(least)), key=lambda i: most[i] - least[i])
    for done, i in enumerate(order):
        widths[i] += (more := min(most[i] - least[i], spare / (len(order) - done)))
        spare -= more
    return widths


def tabulars(columns: list[str], rows: Grid, note_height: float) -> Iterator[str]:
    """One for each page."""
    columns, blocks = folded(columns, rows)
    body = [line for _, lines in blocks for line in lines]
    cells = [[line[i] for line in body] for i in range(len(columns))]
    most = [max(map(width_in_points, [c, *texts])) for c, texts in zip(columns, cells, strict=True)]
    least = [
        # A column of sentences gets room for a few words.
        max(
            *(width_in_points(w) for text in (c, *texts) for w in words_of(text)),
            5,
            min(longest / 3, 100),
        )
        for c, texts, longest in zip(columns, cells, most, strict=True)
    ]
    for panel in panels(least):
        widths = shared_out([least[i] for i in panel], [max(most[i], least[i]) for i in panel])
        yield from pages(columns, blocks, dict(zip(panel, widths, strict=True)), note_height)


def pages(
    columns: list[str], blocks: list[tuple[str, Grid]], widths: dict[int, float], notes: float
) -> Iterator[str]:
    def height(line: list[str]) -> float:
        return LINE * max(lines_of(line[i], width) for i, width in widths.items()) + 2

    def row(line: list[str], style: str = "") -> str:
        cells = (rf"\raggedright{style} {escaped(line[i])}" for i in widths)
        return " & ".join(cells) + r" \tabularnewline"

    def group(text: str) -> str:
        span = rf"p{{{(sum(widths.values()) + GAP * (len(widths) - 1)) / WIDTH:.3f}\linewidth}}"
        cell = rf"\multicolumn{{{len(widths)}}}{{@{{}}{span}@{{}}}}{{\bfseries {escaped(text)}}}"
        return rf"\midrule {cell} \tabularnewline"

    def tabular(lines: list[str]) -> str:
        layout = "".join(rf"p{{{width / WIDTH:.3f}\linewidth}}" for width in widths.values())
        head = [rf"\begin{{tabular}}{{@{{}}{layout}@{{}}}}", r"\toprule", row(columns)]
        return "\n".join([*head, *lines, r"\bottomrule", r"\end{tabular}"])

    lines: list[str] = []
    room, heading, first = HEIGHT - notes - height(columns), "", ""
    for starts, block in blocks:
        heading, first = starts or heading, block[0][0] or first
        needed = sum(map(height, block)) + 2 * LINE * bool(starts)
        if lines and needed > room:
            yield tabular(lines)
            lines, room = [], HEIGHT - height(columns) - 2 * LINE
        if heading and (starts or not lines):
            lines.append(group(heading))
        else:
            lines.append(r"\addlinespace[2pt]" if lines else r"\midrule")
        shown = [first, *block[0][1:]] if len(lines) == 1 else block[0]
        lines += [row(shown), *(row(line, r"\itshape") for line in block[1:])]
        room -= needed
    yield tabular(lines)


def latex(name: str, title: str, notes: str, columns: list[str], rows: Grid) -> str:
    """Its label is tab:NAME. `rows` has a value in the first column only where that changes."""
    # LaTeX numbers the table itself.
    title = re.sub(r"^(Table S?\d+)\. (.*)", r"\2 (the paper's \1)", title)
    label = re.sub(r"[^A-Za-z0-9_.-]", "-", name)
    if any(OURS in cell for row in rows for cell in row):
        rows = [[cell.replace(OURS, "*") for cell in row] for row in rows]
        notes = f"* Re-implemented. {notes}"
    floats = []
    for page, tabular in enumerate(
        tabulars(columns, rows, LINE * ceil(width_in_points(notes) / WIDTH))
    ):
        if page:
            caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{escaped(title)}, continued}}"
        else:
            caption = rf"\caption{{{escaped(title)}}}\label{{tab:{label}}}"
        lines = [
            r"\begin{table}[!htbp]",
            caption,
            rf"\smallskip\footnotesize\setlength{{\tabcolsep}}{{{GAP / 2:g}pt}}",
            rf"{{\centering{tabular}\par}}",
            *([] if page else [rf"\smallskip\raggedright {escaped(notes)}\par"]),
            r"\end{table}",
        ]
        floats.append("\n".join(lines))
    return OPENING + "\n".join([*floats, r"\aftertable", ""])
