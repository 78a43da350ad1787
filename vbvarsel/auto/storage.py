"""Save the objects inside a fit as named arrays, and restore them.

The names below and the fields of their classes are part of the stored format. Changing one needs
a new `STATE_VERSION` and a migration in `_compat/estimator.py`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbvarsel._compat.estimator import attributes_added_since
from vbvarsel.auto.classifier import Classifier, Discriminant, Encoding
from vbvarsel.auto.coding import Binary, Nominal, Profiles, Ranks
from vbvarsel.auto.covariates import Adjustment, CovariateDesign
from vbvarsel.auto.groupings import Grouping
from vbvarsel.auto.inputs import Levels
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.likelihoods import Bernoullis, Categoricals, Gaussians
from vbvarsel.auto.model import Parameters

STATE_VERSION = 4
CLASSES: dict[str, type] = {
    "adjustment": Adjustment,
    "bernoullis": Bernoullis,
    "binary": Binary,
    "categoricals": Categoricals,
    "classifier": Classifier,
    "design": CovariateDesign,
    "discriminant": Discriminant,
    "encoding": Encoding,
    "gaussians": Gaussians,
    "grouping": Grouping,
    "layer": Layer,
    "levels": Levels,
    "nominal": Nominal,
    "parameters": Parameters,
    "profiles": Profiles,
    "ranks": Ranks,
}
Arrays = Mapping[str, NDArray[Any]]


def flatten(name: str, value: Any) -> dict[str, NDArray[Any]]:
    """Arrays named `name.field.index...`, with a `.kind` entry for each container."""
    members: dict[str, Any]
    if value is None:
        kind, members = "none", {}
    elif isinstance(value, tuple):
        kind, members = "tuple", {"size": len(value), **{str(i): v for i, v in enumerate(value)}}
    elif isinstance(value, dict):
        kind, members = "dict", {"keys": tuple(value), "values": tuple(value.values())}
    elif is_dataclass(value):
        kind = next(kind for kind, cls in CLASSES.items() if type(value) is cls)
        members = {field.name: getattr(value, field.name) for field in fields(value)}
    else:
        return {name: np.asarray(value)}
    arrays: dict[str, NDArray[Any]] = {f"{name}.kind": np.asarray(kind)}
    for member, item in members.items():
        arrays |= flatten(f"{name}.{member}", item)
    return arrays


def rebuild(name: str, arrays: Arrays) -> Any:
    """The inverse of `flatten`."""
    if f"{name}.kind" not in arrays:
        value = np.asarray(arrays[name])
        return value.item() if value.ndim == 0 else value

    def member(key: object) -> Any:
        return rebuild(f"{name}.{key}", arrays)

    match member("kind"):
        case "none":
            return None
        case "tuple":
            return tuple(member(i) for i in range(member("size")))
        case "dict":
            return dict(zip(member("keys"), member("values"), strict=True))
        case kind:
            # A field that was added later has a default, which older states keep.
            needed = (
                f
                for f in fields(CLASSES[kind])
                if f.default is MISSING or f"{name}.{f.name}.kind" in arrays
            )
            return CLASSES[kind](**{field.name: member(field.name) for field in needed})


def read(state: Arrays, names: Sequence[str]) -> dict[str, Any]:
    """The named attributes, from a state of any version so far."""
    version = int(state["state_version"]) if "state_version" in state else 1
    if version > STATE_VERSION:
        raise ValueError(
            f"The saved AutoVBVarSel has version {version}, and this vbvarsel reads up to version "
            f"{STATE_VERSION}. Install a newer vbvarsel."
        )
    try:
        added = attributes_added_since(version, state)
        return {name: rebuild(name, state) for name in names if name not in added} | added
    except KeyError as error:
        raise ValueError(f"The saved AutoVBVarSel lacks {error.args[0]}.") from None
