"""Figures 1 and 2: breast tumours on the principal components of all and of the selected genes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vbbench.claims import search
from vbbench.claims.published import Cell
from vbbench.claims.statements import in_text
from vbbench.figures.drawing import MARKERS, PAGE, Drawing, best_fit
from vbbench.results import NotRun, Replicate, RunResults
from vbbench.wording import counted
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import MUTED, colour

SETTINGS = {"figure1": "grid=TCGA", "figure2": "grid=A-TCGA"}
COHORTS = {
    "tcga_full": "the full TCGA breast matrix",
    "genes2095": "2,095 genes, in place of the full matrix",
}
PAPER = {"figure1": "4 clusters", "figure2": "2 clusters"}


def make(name: str, results: RunResults) -> Drawing:
    (fit, X, sentence), data = on_the_most_genes(name, results)
    fit = replace(fit, labels=np.unique(fit.labels, return_inverse=True)[1])
    sizes = np.bincount(fit.labels)
    found = counted(len(sizes), "cluster")
    is_annealed = fit.diagnostics.get("temperature_trace", [1])[0] > 1
    title = f"{'Annealed ' * is_annealed}VBVarSel on {data}: {found}"

    figure = Figure(figsize=(PAGE, 3.3))
    left, right = figure.subplots(1, 2)
    scatter(left, X, fit, f"(a) All {X.shape[1]:,} genes")
    scatter(right, X[:, fit.selected], fit, f"(b) {counted(fit.selected.sum(), 'selected gene')}")
    clusters = [
        Line2D([], [], ls="", marker="o", color=colour(k + 1), label=f"Cluster {k + 1} ({size})")
        for k, size in enumerate(sizes)
    ]
    subtypes = [
        Line2D([], [], ls="", marker=marker, color="0.3", mfc="none", label=subtype)
        for marker, subtype in zip(MARKERS, np.unique(np.asarray(fit.truth.labels)), strict=False)
    ]
    figure.legend(handles=clusters + subtypes, loc="outside right center", handletextpad=0.1)
    figure.suptitle(title)
    caption = (
        "Principal components of the standardised genes. Colour is the cluster and shape the "
        f"PAM50 subtype. The paper shows {PAPER[name]} on the full matrix. {sentence}"
    )
    return Drawing(figure, title, caption)


def on_the_most_genes(name: str, results: RunResults) -> tuple[tuple[Replicate, Floats, str], str]:
    for cohort, data in COHORTS.items():
        with suppress(NotRun):
            return best_fit(results, Cell(cohort, cohort, "vbvarsel", SETTINGS[name])), data
    return stand_in(name, results), "the 645 genes, in place of the full matrix"


def stand_in(name: str, results: RunResults) -> tuple[Replicate, Floats, str]:
    """For Figure 2, the fit on which the claims about two clusters of the 645 genes are judged."""
    if name == "figure2" and search.points(results, "genes645_search"):
        point = search.locate(results, next(s for s in in_text() if s.name == "genes645_two"))
        fit, X, sentence = best_fit(results, point, n_clusters=2)
        return fit, X, f"{sentence} It is not annealed. {search.describe(results, [point])}"
    return best_fit(results, Cell("genes645", "genes645", "vbvarsel", SETTINGS[name]))


def scatter(axes: Axes, X: Floats, fit: Replicate, title: str) -> None:
    axes.set_title(title, loc="left")
    if X.shape[1] < 2:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "Too few genes for two components", ha="center", color=MUTED)
        return
    u, s, _ = np.linalg.svd(X, full_matrices=False)
    # A component's sign is arbitrary: put the largest cluster on the same side in both panels.
    points = u[:, :2] * s[:2] * np.where(u[fit.labels == 0, :2].sum(axis=0) > 0, -1, 1)
    for marker, subtype in zip(MARKERS, np.unique(np.asarray(fit.truth.labels)), strict=False):
        members = fit.truth.labels == subtype
        colours = [colour(k + 1) for k in fit.labels[members]]
        x, y = points[members].T
        axes.scatter(x, y, s=14, c=colours, marker=marker, linewidths=0.3, edgecolors="white")
    shares = s**2 / np.sum(s**2)
    axes.set(xlabel=f"PC1 ({shares[0]:.0%} of variance)", ylabel=f"PC2 ({shares[1]:.0%})")
