"""Variational mixtures that cluster samples and select variables at once."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vbvarsel.auto import AutoVBVarSel
    from vbvarsel.estimator import VBVarSel
    from vbvarsel.io import read_matrix

__version__ = "1.0.0"
__all__ = ["AutoVBVarSel", "VBVarSel", "read_matrix"]

# Imported on first use, so that `vbvarsel --help` does not wait for scikit-learn.
_HOMES = {
    "AutoVBVarSel": "vbvarsel.auto",
    "VBVarSel": "vbvarsel.estimator",
    "read_matrix": "vbvarsel.io",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
