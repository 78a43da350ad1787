"""ARI by cohort and method, as a heat map."""

import numpy as np
from matplotlib.figure import Figure

from vbbench.benchmark import summary
from vbbench.benchmark.summary import Contender
from vbbench.figures.drawing import PAGE, Drawing
from vbbench.results import NotRun, RunResults

Block = dict[str, list[float | None]]  # rows by name, with a value for each method
CAPTION = (
    "ARI against the labels of the original studies, averaged over seeds and over a cohort's data "
    "sets. A mean is shown only for a method that finished every cohort that could be had, and a "
    "dash marks what was not run. Methods to the right of the gap are told the number of classes."
)


def blocks(results: RunResults, contenders: list[Contender]) -> list[Block]:
    """The cohorts from easy to hard, and then the score and TCPA."""
    had = {cohort for c in contenders for cohort in c.by_cohort}

    def ease(cohort: str) -> float:
        return sum(c.by_cohort.get(cohort, 0) for c in contenders)

    order = sorted(summary.cohorts(results), key=ease, reverse=True)
    means = [
        summary.mean(c.by_cohort.values()) if had == set(c.by_cohort) else None for c in contenders
    ]
    return [
        {cohort: [c.by_cohort.get(cohort) for c in contenders] for cohort in order},
        {f"Mean of {len(had)} cohorts": means, "TCPA": [c.tcpa for c in contenders]},
    ]


def make(name: str, results: RunResults) -> Drawing:
    contenders = summary.contenders(results)
    if not any(c.by_cohort for c in contenders):
        raise NotRun("No fit of a development cohort finished.")
    parts = blocks(results, contenders)
    heights = [len(block) for block in parts]
    figure = Figure(figsize=(PAGE, 2 + 0.19 * sum(heights)))
    panels = figure.subplots(len(parts), sharex=True, height_ratios=heights)
    for axes, block in zip(panels, parts, strict=True):
        values = np.array(list(block.values()), dtype=float)
        image = axes.imshow(values, cmap="Blues", vmin=0, vmax=1, aspect="auto")
        for i, (row, cells) in enumerate(block.items()):
            for j, value in enumerate(cells):
                axes.text(
                    *(j, i, "–" if value is None else summary.shown(value)),
                    color="white" if (value or 0) > 0.6 else "black",
                    weight="bold" if row.startswith("Mean") else "normal",
                    **{"ha": "center", "va": "center_baseline", "size": 7},
                )
        axes.axvline(sum(not c.told_k for c in contenders) - 0.5, color="white", lw=5)
        axes.set_yticks(range(len(block)), list(block))
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    names = [c.name for c in contenders]
    panels[-1].set_xticks(range(len(names)), names, rotation=35, ha="right", rotation_mode="anchor")
    figure.colorbar(image, ax=panels, label="ARI", shrink=0.3, aspect=15)
    footnote = (
        "These cohorts were in view when the defaults of AutoVBVarSel were chosen. – Not run."
    )
    if "top_variable" in results.outline:
        footnote += f" * Only {results.outline['top_variable']['title']}."
    figure.supxlabel(footnote, size=7)
    return Drawing(figure, "Real cohorts", f"{CAPTION} {summary.notes(results)}")
