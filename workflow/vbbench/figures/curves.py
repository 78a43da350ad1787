"""Scores against a number that an experiment varies: the curves, their differences, and figures."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.estimates import Mean, paired
from vbbench.figures.drawing import MARKERS, PAGE, Drawing
from vbbench.files import Json
from vbbench.planning.sweeps import varied_alone
from vbbench.results import NotRun, RunResults
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import COLOURS, GRID, MUTED

SCORES = {
    "ari": "ARI",
    "nmi": "NMI",
    "relevant": "Share of relevant\nvariables kept",
    "irrelevant": "Share of other\nvariables dropped",
    "n_clusters": "Clusters found",
    "n_selected": "Variables selected",
    "seconds": "Seconds per fit",
}
DIFFERENCE = "difference"  # in ARI, as a further score to draw
LABELS = SCORES | {"allocated_mb": "Memory (MB)"}
Curve = dict[float, Cell]
Band = tuple[float, float, float]  # the lower end, the middle and the upper end


@dataclass(frozen=True)
class Panel:
    """The curves on one data set, or on data sets that differ in one number alone."""

    title: str
    curves: dict[str, Curve]  # by label. A method that lacks the varied setting has a flat one.
    fixed: Json  # the design's other settings


@dataclass(frozen=True)
class Sweep:
    results: RunResults
    parameter: str
    in_design: bool  # else it is a setting of some methods
    panels: list[Panel]

    def values(self, cell: Cell, score: str) -> Floats:
        """One per replicate. If any fit finished, those that failed get an ARI and NMI of 0."""
        rows = self.results.cells(cell.experiment)[cell]
        if score == "allocated_mb":
            if cell.method == "oracle" or rows[0]["status"] != "ok":
                return np.array([np.nan])
            return np.array([self.results.run(cell)["fits"][0].get(score, np.nan)])
        values = np.array([float(row.get(score) or "nan") for row in rows])
        if score in ("ari", "nmi") and not np.isnan(values).all():
            values[[row["status"] in ("failed", "timed out") for row in rows]] = 0
        return values

    def mean(self, cell: Cell, score: str) -> Mean | None:
        return Mean.of(self.values(cell, score))

    def difference(self, cell: Cell, other: Cell, score: str = "ari") -> Mean | None:
        return Mean.of(np.subtract(*paired(self.values(cell, score), self.values(other, score))))

    def has(self, score: str) -> bool:
        cells = (c for p in self.panels for curve in p.curves.values() for c in curve.values())
        return any(self.mean(cell, score) for cell in cells)

    def reference(self, panel: Panel) -> str | None:
        """The curve to compare the others with, or None to compare each with its first point."""
        methods = [label for label, curve in panel.curves.items() if not is_oracle(curve)]
        return methods[0] if self.in_design and len(methods) > 1 else None

    def differences(self, panel: Panel) -> dict[str, dict[float, Mean | None]]:
        """In ARI, by curve and value."""
        reference, found = self.reference(panel), {}
        for label, curve in panel.curves.items():
            if label != reference and not is_oracle(curve) and not is_flat(curve):
                base = panel.curves[reference] if reference else dict.fromkeys(curve, first(curve))
                found[label] = {x: self.difference(curve[x], base[x]) for x in curve if x in base}
        return found


def first(curve: Curve) -> Cell:
    return curve[min(curve)]


def is_oracle(curve: Curve) -> bool:
    return first(curve).method == "oracle"


def is_flat(curve: Curve) -> bool:
    return len(set(curve.values())) == 1


def sweeps_of(results: RunResults, experiment: str) -> list[Sweep]:
    return find_sweeps(results, [experiment], results.outline[experiment]["sweeps"])


def find_sweeps(
    results: RunResults, experiments: Sequence[str], designs: list[Json]
) -> list[Sweep]:
    """`designs` are the sweeps among their data sets, as `design_sweeps` gives them."""
    cells = [cell for experiment in experiments for cell in results.cells(experiment)]
    panels = defaultdict(list)
    for design in designs:
        siblings = [
            other["fixed"] for other in designs if other["parameter"] == design["parameter"]
        ]
        own = {k: v for k, v in design["fixed"].items() if any(s.get(k) != v for s in siblings)}
        title = ", ".join(f"{key} = {value}" for key, value in own.items() if value is not None)
        curves = defaultdict[str, Curve](dict)
        for cell in sorted(cells, key=lambda cell: cell.method == "oracle"):
            if cell.dataset in design["values"]:
                curves[results.name(cell)][design["values"][cell.dataset]] = cell
        if curves:
            panels[design["parameter"], True].append(Panel(title, dict(curves), design["fixed"]))
    for dataset in dict.fromkeys(cell.dataset for cell in cells):
        here = [cell for cell in cells if cell.dataset == dataset]
        for parameter, by_label in curves_of_settings(results, here).items():
            title = results.dataset(here[0])["description"]
            panels[parameter, False].append(Panel(title, by_label, {}))
    return [Sweep(results, *key, found) for key, found in panels.items()]


def curves_of_settings(results: RunResults, cells: list[Cell]) -> dict[str, dict[str, Curve]]:
    """On one data set: by the setting that is varied, then by label."""
    found = defaultdict[str, dict[str, Curve]](dict)
    for method in dict.fromkeys(cell.method for cell in cells):
        options = {cell: cell.options() for cell in cells if cell.method == method}
        for parameter, _, values in varied_alone(options):
            curve = {value: cell for cell, value in values.items()}
            found[parameter][results.name(first(curve), without=parameter)] = curve
    for curves in found.values():
        xs = sorted({x for curve in curves.values() for x in curve})
        varied = {first(curve).method for curve in curves.values()}
        curves |= {results.name(c): dict.fromkeys(xs, c) for c in cells if c.method not in varied}
    return dict(found)


def draw_curve(axes: Axes, bands: Mapping[float, Band], **style: Any) -> None:
    if xs := sorted(bands):
        lower, middle, upper = np.transpose([bands[x] for x in xs])
        axes.fill_between(xs, lower, upper, color=style["color"], alpha=0.15, lw=0)
        axes.plot(xs, middle, ms=3, lw=1, **style)


def set_scale(axes: Axes, xs: Sequence[float]) -> None:
    """Logarithmic if that spaces the values more evenly."""
    if len(xs) > 2 and xs[0] > 0 and xs[-1] >= 10 * xs[0]:
        linear, logarithmic = (np.diff(v).min() / np.ptp(v) for v in (xs, np.log(xs)))
        axes.set_xscale("log" if logarithmic > linear else "linear")
    if len(xs) <= 6:
        axes.set_xticks(xs)
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.minorticks_off()


def styles_of(sweep: Sweep) -> dict[str, Json]:
    curves = {label: curve for panel in sweep.panels for label, curve in panel.curves.items()}
    colours, markers = cycle(COLOURS), cycle(MARKERS)
    return {
        label: {"color": MUTED, "ls": ":"}
        if is_oracle(curve)
        else {"color": next(colours)}
        | ({"ls": "--"} if is_flat(curve) else {"marker": next(markers)})
        for label, curve in curves.items()
    }


def points(sweep: Sweep, panel: Panel, score: str) -> Iterator[tuple[str, dict[float, Band]]]:
    means = (
        sweep.differences(panel)
        if score == DIFFERENCE
        else {
            label: {x: sweep.mean(cell, score) for x, cell in curve.items()}
            for label, curve in panel.curves.items()
        }
    )
    for label, curve in means.items():
        yield label, {x: (m.ends[0], m.mean, m.ends[1]) for x, m in curve.items() if m}


def draw_sweep(
    sweep: Sweep,
    scores: Sequence[str],
    x_label: str | None = None,
    title_of: Callable[[Panel], str] = lambda panel: panel.title,
) -> Figure:
    """A row for each panel and a column for each score: means, with their 95% intervals."""
    styles, n_rows = styles_of(sweep), len(sweep.panels)
    n_columns = 3 if max(map(len, styles)) < 36 else 2
    height = (2.5 if len(scores) < 3 else 1.9) * n_rows + 0.3 + 0.17 * len(styles) / n_columns
    figure = Figure(figsize=(PAGE, height))
    handles: dict[str, Artist] = {}
    for panel, row in zip(
        sweep.panels, figure.subfigures(n_rows, squeeze=False)[:, 0], strict=True
    ):
        if title := title_of(panel):
            row.suptitle(textwrap.fill(title, 110), size=8.5)
        xs = sorted({x for curve in panel.curves.values() for x in curve})
        for score, axes in zip(scores, row.subplots(1, len(scores), squeeze=False)[0], strict=True):
            for label, bands in points(sweep, panel, score):
                draw_curve(axes, bands, label=label, **styles[label])
            handles |= {str(line.get_label()): line for line in axes.lines}
            set_scale(axes, xs)
            set_score_axis(axes, score, sweep.reference(panel))
            axes.set_xlabel(x_label or sweep.parameter)
            axes.grid(color=GRID, lw=0.5)
            axes.set_axisbelow(True)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=n_columns)
    return figure


def set_score_axis(axes: Axes, score: str, reference: str | None) -> None:
    if score == DIFFERENCE:
        axes.axhline(0, color=MUTED, lw=0.6)
        against = f"of {reference}" if reference else "at the lowest value"
        axes.set_ylabel(textwrap.fill(f"ARI minus that {against}", 28))
        return
    axes.set_ylabel(LABELS[score])
    means = [y for line in axes.lines for y in np.asarray(line.get_ydata())]
    if score in ("ari", "nmi", "relevant", "irrelevant"):
        axes.set_ylim(min([0, *means]) - 0.05, 1.05)
    elif score in ("seconds", "allocated_mb") and means and min(means) > 0:
        axes.set(yscale="log", ylim=(min(means) / 2, max(means) * 2))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    else:
        axes.set_ylim(0, 1.15 * max([1, *means]))


def method_note(sweep: Sweep) -> str:
    """For a caption."""
    cells = [c for panel in sweep.panels for curve in panel.curves.values() for c in curve.values()]
    counts = sorted({len(sweep.values(c, "ari")) for c in cells if c.method != "oracle"})
    fewest = f"{counts[0]} to " * (len(counts) > 1)
    note = f"Means of {fewest}{wording.counted(counts[-1], 'replicate')}"
    note += ", with 95% t intervals." if counts[-1] > 1 else ", which is too few for an interval."
    if any(cell.method == "oracle" for cell in cells):
        note += " The oracle is the Bayes classifier that knows the true parameters."
    return note


def sweep_of(results: RunResults, experiment: str, parameter: str) -> Sweep:
    """Without the oracle."""
    for sweep in sweeps_of(results, experiment):
        if sweep.parameter == parameter and sweep.has("ari"):
            panels = [
                replace(p, curves={k: c for k, c in p.curves.items() if not is_oracle(c)})
                for p in sweep.panels
                if replace(sweep, panels=[p]).has("seconds")
            ]
            return replace(sweep, panels=panels)
    raise NotRun(f"The experiment {experiment} has no finished fits at two values of {parameter}.")


def b0_figure(name: str, results: RunResults) -> Drawing:
    sweep = sweep_of(results, "sensitivity", "w")
    figure = draw_sweep(sweep, ("ari", "relevant", "irrelevant"), "w, the paper's b0")
    for axes in figure.axes:
        axes.axvspan(0.1, 1, color=GRID, lw=0, zorder=0)
    caption = (
        f"{method_note(sweep)} There is no annealing. The Gamma rate is 1 / (2 w), and grey marks "
        "the range in the paper's priors table. If the table's b0 were the Gamma rate, as it is in "
        "the paper's equations, that range would be w from 0.5 to 5."
    )
    return Drawing(figure, "Sensitivity to b0", caption)


def scale_figure(name: str, results: RunResults) -> Drawing:
    def noise(panel: Panel) -> str:
        is_real = "cohort" in panel.fixed
        return "Noise with a real cohort's correlations" if is_real else "Independent noise"

    sweep = sweep_of(results, name, "p")
    figure = draw_sweep(sweep, ("ari", "seconds", "allocated_mb"), "Variables", noise)
    caption = (
        f"The clusters of Table 1, with 5% of the variables relevant. {method_note(sweep)} The "
        "correlated noise is Gaussian with variance 1, and has the correlations that a real "
        "cohort's genes have within its classes. Memory is the size of the data plus the peak "
        "allocation of the first fit, not counting Python and its libraries."
    )
    return Drawing(figure, "Accuracy, time and memory against the number of variables", caption)
