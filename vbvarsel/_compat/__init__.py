"""All that exists only for programs and pickles of earlier releases. Here: their import paths."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


class KeepsItsNames(ModuleType):
    """Python binds a submodule in its parent, but an old `search.kmeans` must not hide `kmeans`."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (isinstance(value, ModuleType) and name in vars(self)):
            super().__setattr__(name, value)


class OldPaths(MetaPathFinder, Loader):
    """An old path gives the module that took over its job, so no class exists twice."""

    def __init__(self, package: str, table: Path) -> None:
        rows = (line.split(":") for line in table.read_text().splitlines() if line[0] != "#")
        self.homes = {
            f"{package}.{old}": f"{package}.{new}" for new, olds in rows for old in olds.split()
        }
        self.parents = {old.rpartition(".")[0] for old in self.homes}

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if fullname in self.homes:
            return ModuleSpec(fullname, self, is_package=fullname in self.parents)
        # Python looks for an old submodule only within a package, which this may no longer be.
        if path and fullname in self.parents and (spec := PathFinder.find_spec(fullname, path)):
            spec.submodule_search_locations = spec.submodule_search_locations or []
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(self.homes[module.__name__])
        parent, _, name = module.__name__.rpartition(".")
        if name in vars(sys.modules[parent]):
            sys.modules[parent].__class__ = KeepsItsNames
        if module.__name__ in self.parents:  # its old submodules must not replace the home's names
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})
            vars(module)["__getattr__"] = lambda name: getattr(home, name)
        else:
            sys.modules[module.__name__] = home


def keep_old_paths(package: str = "vbvarsel", folder: Path = Path(__file__).parent) -> None:
    sys.meta_path.insert(0, OldPaths(package, folder / "moved.txt"))
