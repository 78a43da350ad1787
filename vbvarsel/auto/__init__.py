"""The mixture that needs no tuning. docs/auto.md has the derivation."""

from vbvarsel.auto.estimator import AutoVBVarSel, Candidate

__all__ = ["AutoVBVarSel", "Candidate"]
