"""Another import path for `vbvarsel.analysis.stability`, which programs rely on."""

from vbvarsel.analysis.stability import Stability, assess_stability

__all__ = ["Stability", "assess_stability"]
