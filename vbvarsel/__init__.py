"""Variational mixtures that cluster samples and select variables at once."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vbvarsel._compat import keep_old_paths

if TYPE_CHECKING:
    from vbvarsel.analysis.annotated import cluster_anndata
    from vbvarsel.auto import AutoVBVarSel
    from vbvarsel.io import read_matrix
    from vbvarsel.paper.estimator import VBVarSel
    from vbvarsel.study import Study

__version__ = "1.3.0"
__all__ = ["AutoVBVarSel", "Study", "VBVarSel", "cluster_anndata", "read_matrix"]
_HOMES = dict(zip(__all__, ("auto", "study", "paper.estimator", "analysis", "io"), strict=True))

keep_old_paths()


# Imported on first use, so that `vbvarsel --help` does not wait for scikit-learn. The subpackages
# use lazy_loader, but a method's own conda environment is only sure to have NumPy.
def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vbvarsel' has no attribute {name!r}")
    return getattr(import_module(f"vbvarsel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
