"""Nested dataclasses of arrays and tables, as named arrays and a JSON object. No pickle."""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel.io import InputError
from vbvarsel.io.limits import available_memory

Arrays = MutableMapping[str, Any]
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, AttributeError, TypeError)


def header_array(kind: str, version: int, content: dict[str, Any]) -> Any:
    header = {"format": f"vbvarsel-{kind}", "format_version": version, "written_by": __version__}
    return np.frombuffer(json.dumps(header | content).encode(), dtype=np.uint8)


@contextmanager
def opened(path: Path, kind: str, version: int) -> Iterator[tuple[dict[str, Any], Any]]:
    """A file's header and arrays. Whatever goes wrong in using them is put down to the file."""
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
    """The value of type `kind` that `pack` took apart. The file never names a class."""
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
        for field in fields(kind):
            path = f"{name}.{field.name}"
            if field.name in rest:
                items[field.name] = unpack(field.type, rest[field.name], path, arrays)
            elif path in arrays:  # else the file is older than the field, which has a default
                items[field.name] = arrays[path]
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
