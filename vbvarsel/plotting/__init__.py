"""Figures in one theme. Each function returns a matplotlib `Figure`."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.plotting.bound import plot_bound
    from vbvarsel.plotting.heatmap import plot_heatmap
    from vbvarsel.plotting.pca import plot_pca

__all__ = ["plot_bound", "plot_heatmap", "plot_pca"]
__getattr__ = lazy_names(
    __name__, {"plot_bound": "bound", "plot_heatmap": "heatmap", "plot_pca": "pca"}
)
