"""model.npz: a `StudyModel` as plain arrays, without pickle. See docs/outputs.md."""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel._helpers.arrays import Floats
from vbvarsel.base import SelectingMixture
from vbvarsel.io import InputError
from vbvarsel.io.reader import StrPath
from vbvarsel.io.request import available_memory
from vbvarsel.study.fit.algorithms import BY_CLASS_NAME
from vbvarsel.study.fit.reference import Reference
from vbvarsel.study.inputs.preprocessing import LayerSteps, Preprocessing
from vbvarsel.study.inputs.transforms import Transformation
from vbvarsel.study.options import TRANSFORMS

Arrays = MutableMapping[str, Any]
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, AttributeError, TypeError)

FORMAT_VERSION = 4


def header_array(kind: str, version: int, content: dict[str, Any]) -> Any:
    header = {"format": f"vbvarsel-{kind}", "format_version": version, "written_by": __version__}
    return np.frombuffer(json.dumps(header | content).encode(), dtype=np.uint8)


@contextmanager
def opened(path: Path, kind: str, version: int) -> Iterator[tuple[dict[str, Any], Any]]:
    """A file's header and arrays. Any error in using them is reported as damage to the file."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > available_memory():
                raise InputError(f"{path}: the {kind} unpacks to more than the free memory.")
        with np.load(path, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["format"] != f"vbvarsel-{kind}":
                raise ValueError("another format")
            if header["format_version"] not in range(1, version + 1):
                raise InputError(
                    f"{path}: the {kind} has format version {header['format_version']!r}, and "
                    f"this vbvarsel reads up to version {version}. Install a newer vbvarsel."
                )
            yield header, arrays
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: the {kind} cannot be read ({error.strerror}).") from None
    except (*DAMAGE, ValueError):
        raise InputError(
            f"{path}: this is not a {kind} written by `vbvarsel fit`, or it is damaged."
        ) from None


def pack(value: Any, name: str, arrays: Arrays) -> Any:
    """Put the arrays of `value` in `arrays`, as `name.field`, and return all the rest."""
    if isinstance(value, str):
        return value
    if isinstance(value, np.ndarray):
        arrays[name] = value
        return None
    if is_dataclass(value):
        rest = {
            f.name: pack(getattr(value, f.name), f"{name}.{f.name}", arrays) for f in fields(value)
        }
        return {field: item for field, item in rest.items() if f"{name}.{field}" not in arrays}
    if isinstance(value, pd.Series):
        return _pack_frame(value.to_frame(""), name, arrays) | {"name": value.name}
    if isinstance(value, pd.DataFrame):
        return _pack_frame(value, name, arrays)
    if isinstance(value, Mapping):
        return {
            key: pack(item, f"{name}.{i}", arrays) for i, (key, item) in enumerate(value.items())
        }
    if isinstance(value, list | tuple | set):
        items = sorted(value) if isinstance(value, set) else value
        return [pack(item, f"{name}.{i}", arrays) for i, item in enumerate(items)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic) else value


def unpack(kind: Any, rest: Any, name: str, arrays: Mapping[str, Any]) -> Any:
    """Rebuild a value of type `kind` from `pack`'s parts. For safety, the file names no class."""
    if rest is None:
        return arrays.get(name)
    if isinstance(kind, UnionType):
        kind = get_args(kind)[0]
    origin, inner = get_origin(kind), get_args(kind)
    if isinstance(kind, str) and kind.startswith("pd.Series"):  # its annotation needs quotes
        return _unpack_frame(rest, name, arrays)[""].rename(rest["name"])
    if kind is pd.DataFrame:
        return _unpack_frame(rest, name, arrays)
    if isinstance(kind, type) and is_dataclass(kind):
        items = {}
        for member in fields(kind):
            path = f"{name}.{member.name}"
            if member.name in rest:
                items[member.name] = unpack(member.type, rest[member.name], path, arrays)
            elif path in arrays:  # else the file is older than the field, which has a default
                items[member.name] = arrays[path]
        return kind(**items)
    if origin in (dict, Mapping):
        return {
            inner[0](key): unpack(inner[1], item, f"{name}.{i}", arrays)
            for i, (key, item) in enumerate(rest.items())
        }
    if origin in (list, tuple, set):
        if inner[0] in (str, Any):
            return origin(rest)
        return origin(unpack(inner[0], item, f"{name}.{i}", arrays) for i, item in enumerate(rest))
    return rest


def _pack_frame(frame: pd.DataFrame, name: str, arrays: Arrays) -> dict[str, Any]:
    """Floats go in one array, and other columns as lists. The labels must be text."""
    others = {}
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind != "f":
            column = frame.iloc[:, j]
            others[j] = {
                "dtype": dtype.name,
                "levels": list(dtype.categories) if dtype.name == "category" else None,
                "cells": column.astype(object).where(column.notna(), None).tolist(),
            }
    floats = frame.drop(columns=frame.columns[list(others)]) if others else frame
    arrays[f"{name}.floats"] = floats.to_numpy() if floats.shape[1] else np.empty(floats.shape)
    return {"axes": [[axis.name, axis.tolist()] for axis in frame.axes], "others": others}


def _unpack_frame(rest: dict[str, Any], name: str, arrays: Mapping[str, Any]) -> pd.DataFrame:
    index, columns = (pd.Index(labels, name=title) for title, labels in rest["axes"])
    others = {}
    for j, column in rest["others"].items():
        dtype = pd.CategoricalDtype(column["levels"]) if column["levels"] else column["dtype"]
        others[columns[int(j)]] = pd.Series(column["cells"], index, dtype)
    floats = pd.DataFrame(arrays[f"{name}.floats"], index, columns.drop(list(others)), copy=False)
    if not others:
        return floats
    return pd.concat([floats, pd.DataFrame(others)], axis=1).reindex(columns=columns)


@dataclass(frozen=True)
class ModelParts:
    estimator: SelectingMixture
    preprocessing: Preprocessing
    means: Floats  # of the fitted variables, after preprocessing
    ranges: Floats  # their minima and maxima, 2 x variables
    reference: Reference | None = None  # None in a model of format version 1
    names: dict[int, str] = field(default_factory=dict)  # the user's, by cluster number


def save_model(model: ModelParts, path: StrPath) -> None:
    arrays: dict[str, Any] = {}
    header = {
        "estimator": type(model.estimator).__name__,
        "parameters": model.estimator.get_params(),
        "layers": [
            pack(layer, f"layers.{k}", arrays) for k, layer in enumerate(model.preprocessing.steps)
        ],
        "reference": pack(model.reference, "reference", arrays),
        "names": model.names,
    }
    arrays |= {
        "header": header_array("model", FORMAT_VERSION, header),
        "means": model.means,
        "ranges": model.ranges,
        **{f"state.{name}": value for name, value in model.estimator.state().items()},
    }
    with Path(path).open("wb") as file:
        np.savez_compressed(file, **arrays)


@contextmanager
def open_model(path: StrPath) -> Iterator[ModelParts]:
    """An error inside counts as damage to the file."""
    path = Path(path, "model.npz") if Path(path).is_dir() else Path(path)
    with opened(path, "model", FORMAT_VERSION) as (header, arrays):
        state = {name[6:]: arrays[name] for name in arrays if name.startswith("state.")}
        estimator_class = BY_CLASS_NAME[header["estimator"]].estimator_class
        estimator = estimator_class(**header["parameters"]).restore(state)
        steps, ranges = _preprocessing(header, arrays), arrays["ranges"]
        if ranges.shape != (2, len(steps.variables)):
            raise ValueError("names and arrays of different sizes")
        reference = unpack(Reference, header.get("reference"), "reference", arrays)
        names = {int(k): str(name) for k, name in header.get("names", {}).items()}
        yield ModelParts(estimator, steps, arrays["means"], ranges, reference, names)


def _preprocessing(header: dict[str, Any], arrays: Any) -> Preprocessing:
    if header["format_version"] == 1:  # one layer of numbers
        numbers = Transformation(
            *(header[name] for name in ("transform", "variables", "library")),
            *(arrays[name] for name in ("library_shares", "quantiles")),
        )
        steps = [LayerSteps("", numbers)]
    else:
        layers = enumerate(header["layers"])
        steps = [unpack(LayerSteps, rest, f"layers.{k}", arrays) for k, rest in layers]
    if any(layer.numbers.transform not in TRANSFORMS for layer in steps):
        raise ValueError("an unknown transform")
    return Preprocessing(steps)
