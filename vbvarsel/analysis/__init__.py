"""What is learnt from a fit, on arrays and data frames. Nothing here reads or writes a file."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.analysis.association import agreement
    from vbvarsel.analysis.markers import find_markers, variance_explained
    from vbvarsel.analysis.stability import Stability, assess_stability

__all__ = ["Stability", "agreement", "assess_stability", "find_markers", "variance_explained"]
__getattr__ = lazy_names(
    __name__,
    {
        "Stability": "stability",
        "agreement": "association",
        "assess_stability": "stability",
        "find_markers": "markers",
        "variance_explained": "markers",
    },
)
