"""What every method does.

A method is a module of this package with a function

    def fit(X: Floats, seed: int, *, <settings with defaults>) -> Clustering

`X` is samples x variables and must be left unchanged. The same `X`, seed and settings give the
same result, and NumPy's global random state is not touched. A method that cannot answer raises.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vbvarsel._helpers.arrays import Integers, Mask

# How Python, NumPy, pandas, R and Julia write a missing value.
NO_LABEL = {"", "None", "nan", "NaN", "<NA>", "NA", "missing"}


@dataclass(frozen=True)
class Clustering:
    labels: Integers  # one per sample
    selected: Mask  # one per variable; all True for a method that does not select
    diagnostics: dict[str, Any] = field(default_factory=dict)  # small, and valid as JSON


def numbered(labels: list[str], origin: str) -> Integers:
    """A user's labels as numbers. A missing label is an error, not one more cluster."""
    if lacking := [label for label in labels if label.strip('"') in NO_LABEL]:
        raise ValueError(
            f"{origin} no label ({lacking[0]!r}) for {len(lacking)} of {len(labels)} samples. "
            "Give every sample a cluster, if need be one of its own"
        )
    return np.unique(labels, return_inverse=True)[1]
