"""The paper's algorithm, with settings in the notation of its tables."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats
from vbvarsel.paper.estimator import VBVarSel

FORWARDS_TO = "vbvarsel.paper.estimator"
SCHEDULES = {"": "fixed", "G": "geometric", "H": "harmonic"}


def fit(
    X: Floats,
    seed: int,
    *,
    w: float | Sequence[float] | None = None,
    temperature: float | str | None = None,
    **settings: Any,
) -> Clustering:
    """`w` is the priors table's b0, or a range to draw it from; `temperature` is like 2 or "3G".

    They stand for `b0` and for `t0` with `schedule`, which take precedence if given.
    """
    if w is not None:
        low, high = w if isinstance(w, Sequence) else (w, w)
        if low <= 0:
            raise ValueError(f"w must be above 0, not {w!r}.")
        settings.setdefault("b0", 1 / (2 * np.random.default_rng([seed, 1]).uniform(low, high)))
    if temperature is not None:
        if not (parts := re.fullmatch(r"([\d.]+)([GH]?)", str(temperature))):
            raise ValueError(f"temperature must be like 2, 3G or 4H, not {temperature!r}.")
        settings = {"t0": float(parts[1]), "schedule": SCHEDULES[parts[2]]} | settings
    if np.ndim(labels := settings.get("init", "random")) == 1:  # a cluster for each sample
        K = settings.get("max_clusters", VBVarSel().max_clusters)
        if np.max(labels) >= K:
            raise ValueError(f"a start at {np.max(labels) + 1} classes needs as many max_clusters.")
        settings["init"] = np.eye(K)[labels]
    model = VBVarSel(**settings, random_state=seed).fit(X)
    diagnostics = {
        "elbo": model.elbo_,
        "n_iter": model.n_iter_,
        "converged": model.converged_,
        "b0": model.b0,
        "elbo_trace": model.elbo_trace_.round(3).tolist(),
        "temperature_trace": model.temperature_trace_.round(3).tolist(),
    }
    return Clustering(model.labels_, model.selected_, diagnostics)
