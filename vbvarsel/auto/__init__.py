"""The mixture that needs no tuning. docs/auto.md has the derivation."""

from vbvarsel.auto.estimator import AutoVBVarSel, Candidate
from vbvarsel.auto.layers import Layer

__all__ = ["AutoVBVarSel", "Candidate", "Layer"]
