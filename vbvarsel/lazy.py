"""Names that a package offers without importing them until they are used."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_names(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A `__getattr__` for `package`. `homes` gives the module in it that defines each name.

    The package also gets a `__dir__`, so that a notebook completes these names.
    """
    known = vars(sys.modules[package])
    known["__dir__"] = lambda: sorted({*known, *homes})

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return find
