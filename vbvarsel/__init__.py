"""Variational mixtures that cluster samples and select variables at once."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names
from vbvarsel.moved import keep_old_paths

if TYPE_CHECKING:
    from vbvarsel.analysis.annotated import cluster_anndata
    from vbvarsel.auto import AutoVBVarSel
    from vbvarsel.io import read_matrix
    from vbvarsel.paper.estimator import VBVarSel
    from vbvarsel.study import Study

__version__ = "1.2.0"
__all__ = ["AutoVBVarSel", "Study", "VBVarSel", "cluster_anndata", "read_matrix"]

keep_old_paths()

# Imported on first use, so that `vbvarsel --help` does not wait for scikit-learn.
__getattr__ = lazy_names(
    __name__,
    {
        "AutoVBVarSel": "auto",
        "Study": "study",
        "VBVarSel": "paper.estimator",
        "cluster_anndata": "analysis.annotated",
        "read_matrix": "io",
    },
)
