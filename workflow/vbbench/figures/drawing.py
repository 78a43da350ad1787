"""The theme at the sizes of a printed page, and writing a figure out."""

import textwrap
from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
from matplotlib.figure import Figure

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.files import atomic, write_json
from vbbench.results import NotRun, Replicate, RunResults
from vbvarsel._helpers.arrays import Floats
from vbvarsel.plotting.theme import ACCENT, COLOURS, theme

MARKERS = "os^Dv<>PX*hp8"
NULLS = {"release": COLOURS[0], "mle": ACCENT}
COLUMN, PAGE = 3.5, 7.0  # inches
STYLE = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "figure.titlesize": 9.5,
    "legend.fontsize": 7.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 170,
}


@dataclass(frozen=True)
class Drawing:
    figure: Figure
    title: str
    caption: str


def best_fit(
    results: RunResults, cell: Cell, n_clusters: int | None = None
) -> tuple[Replicate, Floats, str]:
    """The replicate with the highest ELBO, its data standardised, and a sentence for a caption.

    If some replicates have `n_clusters` clusters, only those are considered.
    """
    fits = results.fits(cell)
    wanted = [fit for fit in fits if len(np.unique(fit.labels)) == n_clusters]
    among = f"the {len(wanted)} of {len(fits)} with {n_clusters} clusters" if wanted else len(fits)
    fits = wanted or fits
    fit = max(fits, key=lambda fit: fit.diagnostics["elbo"])
    X = results.store(cell.experiment).matrix(cell.dataset, fit.replicate)
    used = wording.settings(results.run(cell)["settings"])
    sentence = f"The fit is the one with the highest ELBO of {among}, with {used}."
    spread = X.std(axis=0)
    return fit, (X - X.mean(axis=0)) / np.where(spread > 0, spread, 1), sentence


def not_run(reason: str) -> Drawing:
    figure = Figure(figsize=(PAGE, 1.2))
    figure.text(0.5, 0.5, textwrap.fill(f"Not run. {reason}", 100), ha="center", va="center")
    return Drawing(figure, "Not run", reason)


def save(figure: Figure, png: Path) -> None:
    """As PNG, and as PDF beside it."""
    with atomic(png) as partial:
        figure.savefig(partial)
    figure.set_layout_engine("none")  # it is laid out now
    with atomic(png.with_suffix(".pdf")) as partial:
        figure.savefig(partial, metadata={"CreationDate": None})


def for_page(drawing: Drawing, png: Path) -> dict[str, str]:
    """Save the figure, and return its title, caption and image for embedding in a page."""
    save(drawing.figure, png)
    image = b64encode(png.read_bytes()).decode()
    return {"title": drawing.title, "caption": drawing.caption, "image": image}


def write_figure(name: str, maker: str, results: RunResults, png: Path) -> None:
    """The PDF, and the title and caption as JSON, go beside the PNG."""
    with theme(STYLE):
        try:
            drawing = resolve_name(f"vbbench.{maker}")(name, results)
        except NotRun as reason:
            drawing = not_run(str(reason))
        save(drawing.figure, png)
    title = wording.heading(name, drawing.title)
    write_json(png.with_suffix(".json"), {"title": title, "caption": drawing.caption})
