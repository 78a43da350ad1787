"""Figures in one theme. Each function returns a matplotlib `Figure`.

Where two arguments have a pandas index, their samples are paired by id, and otherwise by position.

They fit a journal's column or page (3.5 or 7.2 inches), with 7-point text. `save_figure` and a
figure's own `savefig` keep the theme and write editable text. With `PdfPages`, which embeds its
fonts later, also set matplotlib's `rcParams["pdf.fonttype"] = 42`.
"""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.plotting.bound import plot_bound, plot_evidence
    from vbvarsel.plotting.consensus import plot_consensus, plot_consensus_by_k
    from vbvarsel.plotting.files import save_figure
    from vbvarsel.plotting.forest import plot_forest
    from vbvarsel.plotting.heatmap import plot_heatmap, plot_markers, plot_oncoprint
    from vbvarsel.plotting.pathways import plot_pathways
    from vbvarsel.plotting.pca import plot_groups, plot_pca
    from vbvarsel.plotting.resolutions import plot_resolutions
    from vbvarsel.plotting.separation import plot_separation
    from vbvarsel.plotting.signature import plot_signature
    from vbvarsel.plotting.survival import plot_survival
    from vbvarsel.plotting.variable import plot_variable

__all__ = [
    "plot_bound",
    "plot_consensus",
    "plot_consensus_by_k",
    "plot_evidence",
    "plot_forest",
    "plot_groups",
    "plot_heatmap",
    "plot_markers",
    "plot_oncoprint",
    "plot_pathways",
    "plot_pca",
    "plot_resolutions",
    "plot_separation",
    "plot_signature",
    "plot_survival",
    "plot_variable",
    "save_figure",
]
__getattr__ = lazy_names(
    __name__,
    {
        "plot_bound": "bound",
        "plot_consensus": "consensus",
        "plot_consensus_by_k": "consensus",
        "plot_evidence": "bound",
        "plot_groups": "pca",
        "plot_heatmap": "heatmap",
        "plot_markers": "heatmap",
        "plot_pca": "pca",
        "plot_resolutions": "resolutions",
        "plot_separation": "separation",
        "plot_signature": "signature",
        "plot_survival": "survival",
        "plot_variable": "variable",
        "save_figure": "files",
        "plot_forest": "forest",
        "plot_oncoprint": "heatmap",
        "plot_pathways": "pathways",
    },
)
