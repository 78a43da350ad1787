"""The paper's Figures 1 to 3, and how the fits on its real data depend on w."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from vbbench.claims import search
from vbbench.claims.measures import per_replicate
from vbbench.claims.published import Cell
from vbbench.claims.statements import in_text
from vbbench.figures.curves import draw_curve
from vbbench.figures.drawing import MARKERS, PAGE, Drawing, best_fit
from vbbench.results import NotRun, Replicate, RunResults
from vbbench.scoring import cross_table
from vbbench.wording import counted
from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK, MUTED, colour

SETTINGS = {"figure1": "grid=TCGA", "figure2": "grid=A-TCGA"}
COHORTS = {
    "tcga_full": "the full TCGA breast matrix",
    "genes2095": "2,095 genes, in place of the full matrix",
}
PAPER = {"figure1": "4 clusters", "figure2": "2 clusters"}
TCPA = Cell("tcpa", "tcpa", "vbvarsel", "grid=TCPA")
SMALLEST = 20
CLIP = 2.5
SEARCH_ROWS = {
    "n_clusters": "Clusters",
    "n_selected": "Selected variables",
    "ari": "ARI",
    "elbo": "ELBO minus its highest,\nper sample",
}
LINES = {True: (COLOURS[0], "o"), False: (ACCENT, "s")}


def components_figure(name: str, results: RunResults) -> Drawing:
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


def tissues_figure(name: str, results: RunResults) -> Drawing:
    import seaborn as sns  # slow to import, and only this figure needs it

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


def expression_figure(name: str, results: RunResults) -> Drawing:
    from scipy.cluster.hierarchy import leaves_list, linkage  # slow to import

    fit, X, sentence = best_fit(results, TCPA)
    if fit.selected.sum() < 2:
        raise NotRun("The fit retained fewer than two proteins.")
    layout, tissue = arrange(fit), np.asarray(fit.truth.labels)
    groups = [np.flatnonzero(fit.labels == k) for k in layout.clusters]
    samples = np.concatenate([group[np.argsort(tissue[group], kind="stable")] for group in groups])
    sizes = np.array([len(group) for group in groups])
    values = X[np.ix_(samples, fit.selected)].T
    values = values[leaves_list(linkage(values, "average", metric="correlation"))]

    title = "TCPA: expression of the retained proteins"
    figure = Figure(figsize=(PAGE, 6.4))
    bar, strips, heat = figure.subplots(3, 1, sharex=True, height_ratios=[1, 11, 20])
    stripes = np.repeat(np.arange(len(sizes)) % 2, sizes)
    bar.imshow(stripes[None], aspect="auto", cmap=ListedColormap(["0.25", "0.8"]))
    centres = np.cumsum(sizes) - sizes / 2
    for position, (k, centre) in enumerate(zip(layout.clusters, centres, strict=True)):
        bar.text(centre, -0.6 - position % 2 * 0.8, str(k + 1), ha="center", va="bottom", size=6)
    bar.set_yticks([0], ["Cluster"])
    # A strip per tissue: 19 colours could not be told apart.
    strips.imshow(
        np.array(layout.tissues)[:, None] == tissue[samples],
        aspect="auto",
        cmap="Greys",
        interpolation="nearest",
    )
    strips.set_yticks(range(len(layout.tissues)), layout.tissues)
    image = heat.imshow(values, aspect="auto", cmap="RdBu_r", vmin=-CLIP, vmax=CLIP)
    heat.set(
        xticks=[], yticks=[], xlabel=f"{len(samples):,} tumours", ylabel=f"{len(values)} proteins"
    )
    for axes in (bar, strips, heat):
        axes.tick_params(length=0, labelsize=6.5)
        axes.spines[:].set_visible(False)
    for edge in np.cumsum(sizes)[:-1] - 0.5:
        strips.axvline(edge, color="0.8", lw=0.3)
        heat.axvline(edge, color="black", lw=0.3)
    figure.colorbar(image, ax=heat, label="Standard deviations from the mean", pad=0.01, aspect=35)
    figure.suptitle(title)
    caption = (
        f"Tumours in clusters of at least {SMALLEST}, ordered as in Figure 3a. The bars mark each "
        "tumour's cluster and tissue. Proteins are ordered by average linkage on their "
        f"correlations, and the colours stop at {CLIP} standard deviations. {sentence}"
    )
    return Drawing(figure, title, caption)


def published_values(results: RunResults, point: Cell, measure: str) -> list[float]:
    """What the paper reports for this measure on these data."""
    statements = [s for s in in_text() if s.sweep == point.experiment and not s.claimed.bound]
    alike = {
        "large_clusters": ("n_clusters", 1),
        "retention": ("n_selected", results.dataset(point)["p"]),
    }
    values = []
    for statement in statements:
        plotted, factor = alike.get(statement.measure, (statement.measure, 1))
        if plotted == measure:
            values.append(statement.claimed.low * factor)
    return values


def search_panel(axes: Axes, results: RunResults, points: list[Cell], measure: str) -> None:
    low, high = search.tabled_range(points[0].experiment)
    axes.axvspan(low / 1.12, high * 1.12, color=GRID, lw=0)
    for standardised, (color, marker) in LINES.items():
        if curve := [point for point in points if search.is_standardised(point) == standardised]:
            quartiles = np.transpose(
                [np.nanpercentile(per_replicate(results, p, measure), [25, 50, 75]) for p in curve]
            )
            if measure == "elbo":
                quartiles = (quartiles - quartiles[1].max()) / results.dataset(curve[0])["n"]
            bands = dict(zip(map(search.w_of, curve), map(tuple, quartiles.T), strict=True))
            draw_curve(axes, bands, color=color, marker=marker)
    for value in published_values(results, points[0], measure):
        axes.axhline(value, color=INK, lw=0.7, ls="--")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    if measure.startswith("n_"):
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.set_ylim(np.array([-0.05, 1.08]) * max(axes.dataLim.y1, 1))


def search_figure(name: str, results: RunResults) -> Drawing:
    sweeps = [points for sweep in search.FAMILIES if (points := search.points(results, sweep))]
    if not sweeps:
        raise NotRun("No sweep of w has a finished fit.")
    figure = Figure(figsize=(PAGE, 6.2))
    grid = figure.subplots(len(SEARCH_ROWS), len(sweeps), sharex=True, squeeze=False)
    for column, points in zip(grid.T, sweeps, strict=True):
        for axes, measure in zip(column, SEARCH_ROWS, strict=True):
            search_panel(axes, results, points, measure)
        selects = results.run(points[0])["settings"].get("select", True)
        column[0].set_title(
            results.dataset(points[0])["description"] + ", selection off" * (not selects)
        )
        column[-1].set_xlabel("w, the paper's b0")
    for axes, label in zip(grid[:, 0], SEARCH_ROWS.values(), strict=True):
        axes.set_ylabel(label)
    handles = [
        *(
            Line2D([], [], color=color, marker=marker, ms=3, label=search.SCALINGS[standardised])
            for standardised, (color, marker) in LINES.items()
        ),
        Line2D([], [], color=INK, lw=0.7, ls="--", label="published"),
        Patch(color=GRID, label="the paper's priors table"),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    caption = (
        "Median and quartiles over starts, with the null model as in the authors' code. Where a "
        "curve meets a dashed line, that value of w reproduces the published result, though the "
        "ELBO would not necessarily choose it. The paper's count for TCPA is of clusters with over "
        "20 samples. ELBOs are comparable along a curve, but not between curves."
    )
    return Drawing(figure, "Results on the real data for each value of the prior w", caption)
