from .curves import plot_bound, plot_evidence, plot_signature
from .distributions import plot_separation, plot_variable
from .heatmap import plot_heatmap, plot_markers, plot_oncoprint
from .pathways import plot_pathways
from .pca import plot_groups, plot_pca
from .sheet import save_figure
from .stability import plot_consensus, plot_consensus_by_k, plot_resolutions
from .survival import plot_forest, plot_survival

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
