"""Figure 3a: how each tissue of TCPA spreads over the clusters."""

from dataclasses import dataclass

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from vbbench.claims.published import Cell
from vbbench.figures.drawing import PAGE, Drawing, best_fit
from vbbench.results import NotRun, Replicate, RunResults
from vbbench.scoring import cross_table
from vbvarsel._helpers.arrays import Floats, Integers

TCPA = Cell("tcpa", "tcpa", "vbvarsel", "grid=TCPA")
SMALLEST = 20


@dataclass(frozen=True)
class Layout:
    tissues: list[str]
    clusters: Integers
    percent: Floats  # of each tissue, by cluster


def arrange(fit: Replicate) -> Layout:
    """Tissues that share a main cluster side by side, and clusters in the order of theirs."""
    assert fit.truth.labels is not None
    counts = cross_table(fit.truth.labels, fit.labels)
    percent = 100 * counts / counts.sum(axis=1, keepdims=True)
    rows = np.argsort(percent.argmax(axis=1), kind="stable")
    columns = np.argsort(percent[rows].argmax(axis=0), kind="stable")
    columns = columns[counts.sum(axis=0)[columns] >= SMALLEST]
    if not len(columns):
        raise NotRun(f"No cluster has {SMALLEST} samples.")
    tissues = np.unique(fit.truth.labels)[rows].tolist()
    return Layout(tissues, np.unique(fit.labels)[columns], percent[np.ix_(rows, columns)])


def make(name: str, results: RunResults) -> Drawing:
    fit, _, sentence = best_fit(results, TCPA)
    layout = arrange(fit)
    title = "TCPA: tissue of origin by VBVarSel cluster"
    figure = Figure(figsize=(PAGE, 4.2))
    axes = figure.subplots()
    sns.heatmap(
        layout.percent,
        ax=axes,
        cmap="Blues",
        vmin=0,
        vmax=100,
        annot=np.where(layout.percent >= 5, np.char.mod("%.0f", layout.percent), ""),
        fmt="",
        annot_kws={"size": 6},
        linewidths=0.3,
        xticklabels=layout.clusters + 1,
        yticklabels=layout.tissues,
        cbar_kws={"label": "% of the tissue's samples", "pad": 0.01, "aspect": 35},
    )
    axes.set(title=title, xlabel="Cluster")
    axes.tick_params(length=0, rotation=0, labelsize=7)
    caption = (
        f"Each row adds up to 100% before clusters of fewer than {SMALLEST} samples are left out; "
        f"{len(layout.clusters)} remain. Shares under 5% are not written. {sentence}"
    )
    return Drawing(figure, title, caption)
