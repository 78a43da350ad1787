"""What every method does.

A method is a module of this package with a function

    def fit(X: Floats, seed: int, *, <settings with defaults>) -> Clustering

`X` is samples x variables and must be left unchanged. The same `X`, seed and settings give the
same result, and NumPy's global random state is not touched. A method that cannot answer raises.
"""

from dataclasses import dataclass, field
from typing import Any

from vbvarsel.arrays import Integers, Mask


@dataclass(frozen=True)
class Clustering:
    labels: Integers  # one per sample
    selected: Mask  # one per variable; all True for a method that does not select
    diagnostics: dict[str, Any] = field(default_factory=dict)  # small, and valid as JSON
