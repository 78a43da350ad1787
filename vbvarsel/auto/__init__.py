"""The mixture that needs no tuning. docs/auto.md describes it."""

from vbvarsel.auto.estimator import AutoVBVarSel, Candidate
from vbvarsel.auto.groupings import Grouping
from vbvarsel.auto.layers import Layer

__all__ = ["AutoVBVarSel", "Candidate", "Grouping", "Layer"]
