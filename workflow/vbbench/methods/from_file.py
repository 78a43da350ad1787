"""A method in the user's own Python file. docs/compare.md says what its `fit` may return."""

import os
import random
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from vbbench.methods.contract import Clustering, numbered
from vbvarsel._helpers.arrays import Floats, Integers, Mask


@cache
def load(file: str, signature: str = "fit(X, seed)") -> Callable[..., Any]:
    if Path(file).suffix != ".py":
        raise ValueError(f"{file} is not a Python file")
    os.environ["VBBENCH_OWN_METHOD"] = str(Path(file).resolve())
    sys.modules.pop("vbbench.own_method", None)
    module = import_module("vbbench.own_method")
    function: Callable[..., Any] | None = getattr(module, signature.partition("(")[0], None)
    if not callable(function):
        raise ValueError(f"{file} defines no function {signature}")
    return function


def fit(X: Floats, seed: int, *, file: str, **settings: Any) -> Clustering:
    # A method that ignores its seed should still give the same result again.
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    result = load(file)(X.copy(), seed, **settings)
    if result is None:
        raise ValueError("fit returned None, not a label for each sample")
    is_pair = isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) > 0
    labels, selected = result if is_pair else (result, np.ones(X.shape[1], bool))
    return Clustering(as_labels(labels, len(X)), as_flags(selected, X.shape[1]))


def as_labels(given: Any, n: int) -> Integers:
    labels = np.asarray(given)
    if labels.shape != (n,):
        what = f"shape {labels.shape}" if labels.ndim else f"a {type(given).__name__}"
        what = f"{len(labels)} labels" if labels.ndim == 1 else what
        raise ValueError(f"fit returned {what}, not one label for each of {n} samples")
    if labels.dtype.kind == "f" and not (labels == labels.round()).all():
        raise ValueError("fit returned NaN or fractions, not labels")
    cells = (
        np.where(np.ma.getmaskarray(given), "", labels.astype(str)) if np.ma.isMA(given) else labels
    )
    return numbered(cells.astype(str).tolist(), "fit returned")


def as_flags(given: Any, p: int) -> Mask:
    flags = np.asarray(given)
    if flags.shape != (p,) or not np.isin(flags, (0, 1)).all():
        raise ValueError(
            f"the second thing that fit returns must be True or False for each of {p} variables"
        )
    return flags.astype(bool)
