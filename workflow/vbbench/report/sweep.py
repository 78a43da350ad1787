"""The short report on the numbers that an experiment varies, and the tables behind its curves."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from vbbench.estimates import Mean
from vbbench.figures import curves
from vbbench.figures.curves import DIFFERENCE, SCORES, Panel, Sweep
from vbbench.figures.drawing import STYLE, Drawing, for_page
from vbbench.files import Json, write_text, write_tsv
from vbbench.report.page import render
from vbbench.report.status import provenance, unfinished_fits
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable
from vbvarsel.plotting.theme import theme

PLACE = ("parameter", "panel", "method", "value")
CURVE_COLUMNS = (*PLACE, "score", "mean", "low", "high", "replicates")
DIFFERENCE_COLUMNS = (
    *PLACE,
    *("against", "against_value", "score", "difference", "low", "high", "pairs"),
)
PAIRING = (
    "A difference is taken within each replicate, so that both fits have the same data. Its "
    "interval is not adjusted for the number of comparisons. A fit that failed counts as an ARI of "
    "0, and a point at which none finished is left out."
)


def write_sweep_report(folder: Path, results: RunResults, experiment: str, seed: int) -> None:
    text = render(
        "sweep.html",
        title=results.outline[experiment]["title"],
        sweeps=write_sweeps(folder, curves.sweeps_of(results, experiment)),
        problems=unfinished_fits([results.folder / "scores" / f"{experiment}.tsv"]),
        provenance={"Seed": seed} | provenance(results.sources),
    )
    write_text(folder / "report.html", text)


def write_sweeps(folder: Path, sweeps: Sequence[Sweep]) -> list[Json]:
    """Write their figures and tables, and give what a page shows of each."""
    for name, columns, rows in (
        ("curves", CURVE_COLUMNS, curve_rows),
        ("differences", DIFFERENCE_COLUMNS, difference_rows),
    ):
        table = (dict(zip(columns, row, strict=True)) for sweep in sweeps for row in rows(sweep))
        write_tsv(folder / f"{name}.tsv", columns, table)
    sections, stems = [], set()
    for sweep in (sweep for sweep in sweeps if sweep.has("seconds")):
        stem = re.sub(r"[^\w-]", "_", sweep.parameter)
        stems.add(stem := stem + "_setting" * (stem in stems))  # a design may use the same name
        with theme(STYLE):
            figures = [for_page(d, folder / f"{stem}{end}.png") for end, d in drawings(sweep)]
        panels = sweep.panels if sweep.has("ari") else []
        sections.append(
            {
                "title": f"Varying {sweep.parameter}",
                "figures": figures,
                "findings": [(panel.title, list(findings(sweep, panel))) for panel in panels],
                "tables": [table for panel in panels for table in tables(sweep, panel)],
            }
        )
    return sections


def drawings(sweep: Sweep) -> Iterator[tuple[str, Drawing]]:
    note = curves.method_note(sweep)
    if sweep.has("ari"):
        figure = curves.draw_sweep(sweep, ("ari", DIFFERENCE))
        yield "", Drawing(figure, f"ARI against {sweep.parameter}", f"{note} {PAIRING}")
    selection = [score for score in ("relevant", "irrelevant") if sweep.has(score)]
    figure = curves.draw_sweep(sweep, [*(selection or ["n_selected"]), "n_clusters", "seconds"])
    title = f"Selection, clusters and time against {sweep.parameter}"
    yield (
        "_details",
        Drawing(figure, title, f"{note} A method without variable selection keeps all variables."),
    )


def findings(sweep: Sweep, panel: Panel) -> Iterator[str]:
    """A sentence for each curve, saying where the interval of its difference excludes 0."""
    reference = sweep.reference(panel)
    for label, differences in sweep.differences(panel).items():
        against = reference or f"it has at {sweep.parameter} = {min(panel.curves[label]):g}"
        parts = [
            f"a {word} ARI than {against} where {sweep.parameter} is {either(xs)}"
            for sign, word in ((1, "higher"), (-1, "lower"))
            if (xs := sorted(x for x, d in differences.items() if d and d.sign == sign))
        ]
        if not any(d and d.interval for d in differences.values()):
            yield f"{label} has too few finished replicates to be compared."
        elif parts:
            yield f"{label} has {', and '.join(parts)}."
        else:
            yield f"{label} has no significantly higher or lower ARI than {against}, at any value."


def either(values: list[float]) -> str:
    *others, last = (f"{value:g}" for value in values)
    return f"{', '.join(others)} or {last}" if others else last


def tables(sweep: Sweep, panel: Panel) -> Iterator[PrintedTable]:
    xs = sorted({x for curve in panel.curves.values() for x in curve})
    headings = {x: f"{sweep.parameter} = {x:g}" for x in xs}

    def table(title: str, means: Mapping[str, Mapping[float, Mean | None]]) -> PrintedTable:
        rows = [
            {"Method": label} | {headings[x]: mean.show(2) for x, mean in curve.items() if mean}
            for label, curve in means.items()
        ]
        title = ": ".join(filter(None, [title, panel.title]))
        return PrintedTable(title, "", ["Method", *headings.values()], rows)

    means = {
        label: {x: sweep.mean(cell, "ari") for x, cell in curve.items()}
        for label, curve in panel.curves.items()
    }
    yield table("Mean ARI [95% interval]", means)
    against = f"of {reference}" if (reference := sweep.reference(panel)) else "at the lowest value"
    yield table(f"ARI minus that {against} [95% interval]", sweep.differences(panel))


def curve_rows(sweep: Sweep) -> Iterator[tuple[Any, ...]]:
    for panel in sweep.panels:
        for label, curve in panel.curves.items():
            for x, score in ((x, score) for x in sorted(curve) for score in SCORES):
                if mean := sweep.mean(curve[x], score):
                    yield sweep.parameter, panel.title, label, x, score, *mean.columns()


def difference_rows(sweep: Sweep) -> Iterator[tuple[Any, ...]]:
    """Each method against each earlier one, and each value against the curve's lowest."""
    for panel in sweep.panels:
        found = panel.curves
        pairs = [(b, x, a, x) for a, b in combinations(found, 2) for x in found[b] if x in found[a]]
        pairs += [
            (label, x, label, min(curve))
            for label, curve in found.items()
            for x in sorted(curve)[1:]
            if not curves.is_flat(curve)
        ]
        for label, x, against, its_x in pairs:
            for score in SCORES:
                if gap := sweep.difference(found[label][x], found[against][its_x], score):
                    place = sweep.parameter, panel.title, label, x, against, its_x
                    yield *place, score, *gap.columns()
