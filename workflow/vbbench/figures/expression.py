"""Figure 3b: TCPA's retained proteins by cluster, under bars for cluster and tissue."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list, linkage

from vbbench.figures.drawing import PAGE, Drawing, best_fit
from vbbench.figures.tissues import SMALLEST, TCPA, arrange
from vbbench.results import NotRun, RunResults

CLIP = 2.5


def make(name: str, results: RunResults) -> Drawing:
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
