"""Nested dataclasses of arrays, as named arrays and a JSON object."""

from collections.abc import Mapping, MutableMapping
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_type_hints

import numpy as np


def pack(value: Any, name: str, arrays: MutableMapping[str, Any]) -> Any:
    """Put the arrays of `value` in `arrays`, as `name.field`, and return all the rest."""
    if not is_dataclass(value):
        return value
    rest = {}
    for field in fields(value):
        item = getattr(value, field.name)
        if isinstance(item, np.ndarray):
            arrays[f"{name}.{field.name}"] = item
        else:
            rest[field.name] = pack(item, f"{name}.{field.name}", arrays)
    return rest


def unpack(kind: Any, rest: Any, name: str, arrays: Mapping[str, Any]) -> Any:
    """The value of type `kind` that `pack` took apart. The file never names a class."""
    if isinstance(kind, UnionType):
        kind = get_args(kind)[0]
    if rest is None or not (isinstance(kind, type) and is_dataclass(kind)):
        return rest
    items = {}
    for field, hint in get_type_hints(kind).items():
        path = f"{name}.{field}"
        items[field] = unpack(hint, rest[field], path, arrays) if field in rest else arrays[path]
    return kind(**items)
