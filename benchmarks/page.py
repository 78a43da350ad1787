"""The benchmark as a page of the manual: a table for each section, a summary and a figure."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks.results import Result, Section
from vbbench.files import write_text
from vbbench.tables.render import PrintedTable, markdown, markdown_text
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK, theme

Measured = Mapping[Section, Sequence[Result]]


def write_page(path: Path, measured: Measured, hardware: str) -> None:
    figure = path.with_suffix(".png")
    parts = ["# Speed and memory"]
    for section, results in measured.items():
        rows = [{"Measure": r.name, "Target": r.target, "Measured": r.show()} for r in results]
        table = PrintedTable(section.title, section.method, ["Measure", "Target", "Measured"], rows)
        parts.append(markdown(table).rstrip())
    parts += [
        "## Against the targets",
        _summary(measured),
        f"![Each measure against its target]({figure.name})",
        f"`make bench` wrote this page, all in one run. {markdown_text(hardware)}",
    ]
    write_text(path, "\n\n".join(parts) + "\n")
    with theme({"font.size": 10}):
        _figure(measured).savefig(figure, dpi=110, bbox_inches="tight")


def _summary(measured: Measured) -> str:
    judged = [(s, result) for s, results in measured.items() for result in results if result.target]
    missed = [
        f"- {section.title}. {markdown_text(result.name)}: {result.figure} ({result.target})."
        for section, result in judged
        if result.margin < 1
    ]
    count = f"{len(judged) - len(missed)} of {len(judged)} targets are met."
    return (
        "\n".join([f"{count} These are not, each with its target:", "", *missed])
        if missed
        else count
    )


def _figure(measured: Measured) -> Figure:
    judged = {
        s: own for s, results in measured.items() if (own := [r for r in results if r.target])
    }
    sizes = [len(results) for results in judged.values()]
    figure = Figure(figsize=(4, 0.24 * sum(sizes) + 0.7 * len(sizes)))
    grid = {"height_ratios": sizes, "hspace": 0.25}
    panels = figure.subplots(len(sizes), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0]
    for axes, (section, results) in zip(panels, judged.items(), strict=True):
        rows, margins = range(len(results)), [result.margin for result in results]
        colours = [ACCENT if margin < 1 else COLOURS[0] for margin in margins]
        axes.hlines(rows, 1, margins, colors=colours)
        axes.scatter(margins, rows, c=colours, s=22, zorder=3)
        axes.axvline(1, color=INK, linewidth=0.8)
        axes.set_yticks(rows, [result.name for result in results], fontsize=8)
        axes.set(ylim=(len(results) - 0.4, -0.6))
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.grid(axis="x", color=GRID)
        axes.set_title(section.title, loc="left", fontsize=10, weight="bold")
    panels[-1].set_xlabel("Times better than the target (under 1: missed)")
    return figure
