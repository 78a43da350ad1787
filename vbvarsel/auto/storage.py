"""A fit's inner objects as named arrays, and the reading of fits that earlier releases saved.

The names below and the fields of their classes are part of the stored format. Changing one needs
a new `STATE_VERSION` and a migration.
"""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbvarsel.auto.classifier import Classifier, Discriminant, Encoding
from vbvarsel.auto.coding import Binary, Nominal, Profiles, Ranks
from vbvarsel.auto.covariates import Adjustment, CovariateDesign
from vbvarsel.auto.groupings import Grouping
from vbvarsel.auto.inputs import ONLY_LAYER, Levels
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.likelihoods import Bernoullis, Categoricals, Gaussians
from vbvarsel.auto.model import Parameters
from vbvarsel.auto.significance import CLOUD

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
ADDED_SINCE_VERSION_3 = {"groupings_": (), "_search_version": 1}
Arrays = Mapping[str, NDArray[Any]]


def flatten(name: str, value: Any) -> dict[str, NDArray[Any]]:
    """Arrays named `name.field.index...`, with a `.kind` entry for whatever holds others."""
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
        added: dict[str, Any] = dict(ADDED_SINCE_VERSION_3) if version < 4 else {}
        added |= added_since_version_2(state) if version < 3 else {}
        added |= added_since_version_1(state) if version < 2 else {}
        return {name: rebuild(name, state) for name in names if name not in added} | added
    except KeyError as error:
        raise ValueError(f"The saved AutoVBVarSel lacks {error.args[0]}.") from None


def added_since_version_2(old: Mapping[str, Any]) -> dict[str, Any]:
    """Testing for gaps needs the fitted samples, which no earlier fit holds."""
    K = int(old["n_clusters_"])
    return {"gaps_": np.full((K, K), np.nan), "correlated_": bool(old.get("profiles_", False))}


def added_since_version_1(old: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes that a fit of 1.0.0 lacks, such that it predicts as it did."""
    quantiles, c = old["quantiles_"], old["inclusion_"]
    columns = np.flatnonzero((quantiles > quantiles[:, :1]).any(axis=1))
    tables = ("means_", "precisions_", "log_precisions_", "mean_precisions_")
    clusters = Gaussians(*(old[name][:, columns] for name in tables))
    classifier = Classifier(
        Encoding((Ranks(columns, quantiles[columns]),), np.ones(1)),
        Parameters(old["log_weights_"], c[columns], (clusters,)),
        float(old["degrees_of_freedom_"]),
        np.arange(len(clusters.m)),
    )
    layer = Layer(np.arange(len(c)), "separate", 1.0, float(c.mean()), 1.0)
    return {
        "influence_": c,
        "units_": "separate",
        "profiles_": False,
        "p_value_": np.nan,
        "null_": CLOUD,
        "layers_": {ONLY_LAYER: layer},
        "_classifier": classifier,
        "_categories": (),
        "_adjustment": None,
    }
