"""AutoVBVarSel, our version of the paper's model that needs no tuning."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.constants import LEVEL

FORWARDS_TO = "vbvarsel.auto.estimator"


def fit(
    X: Floats,
    seed: int,
    *,
    layers: Mapping[str, int] | None = None,
    categorical: Sequence[int] | None = None,
    batches: Sequence[str] | None = None,
    n_rotations: int = 0,
    **settings: Any,
) -> Clustering:
    """The test for "no clusters" never changes the labels, so it is off unless asked for."""
    settings["n_rotations"] = n_rotations
    model = fitted(X, seed, layers=layers, categorical=categorical, batches=batches, **settings)
    diagnostics = {"elbo": float(model.elbo_), "converged": bool(model.converged_)}
    diagnostics["gap"] = has_gap(model)
    if n_rotations:
        diagnostics["p_value"] = float(model.p_value_)
    return Clustering(model.labels_, model.selected_, diagnostics)


def has_gap(model: AutoVBVarSel) -> bool:
    return bool((model.gaps_ <= LEVEL).any())


def fitted(
    X: Floats,
    seed: int,
    *,
    layers: Mapping[str, int] | None = None,
    categorical: Sequence[int] | None = None,
    batches: Sequence[str] | None = None,
    **settings: Any,
) -> AutoVBVarSel:
    """`layers` are widths by name, and `categorical` the columns that hold codes."""
    data: Any = X
    known: dict[str, Any] = {}
    if layers:
        known["layers"] = np.repeat(list(layers), list(layers.values())).tolist()
    if categorical or batches:
        import pandas as pd  # most jobs need none

        if categorical:
            data = pd.DataFrame(X).astype(dict.fromkeys(categorical, "category"))
        if batches:
            known["covariates"] = pd.DataFrame(
                {"batch": pd.Series(list(batches), dtype="category")}
            )
    given = {name: value for name, value in settings.items() if value is not None}
    return AutoVBVarSel(**given, random_state=seed).fit(data, **known)
