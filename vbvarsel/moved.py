"""The import paths of earlier releases, which programs and pickles still use."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

INTO_FOLDERS = {
    "inputs": (
        "annotations",
        "context",
        "covariates",
        "events",
        "outcome",
        "preprocessing",
        "scale_advice",
        "times",
        "transforms",
    ),
    "fit": ("algorithms", "fitting", "model", "model_file", "packing", "reference", "suitability"),
    "outputs": ("findings", "folder", "report", "summary", "tables", "wording"),
}
# Within the package. The modules of a folder move with it.
MOVED = {
    "core.arrays": "arrays",
    "core": "paper",
    "auto.scores": "auto.coding.ranks",
    "io.columns": "io.meaning.columns",
    "io.names": "io.meaning.names",
    **{f"io.{n}": f"io.formats.{n}" for n in ("binary", "decode", "layouts", "unpack", "workbook")},
    "study.markers": "analysis.markers",
    "study.prepare": "study.inputs.prepare",
    "study.results": "study.outputs.findings",
    "estimator": "paper.estimator",
    "stability": "analysis.stability",
    "study.run": "study.study",
    "study.progress": "study.journal",
    "study.layers": "study.inputs",
    "study.labels": "study.inputs.annotations",
    "study.gene_sets": "study.inputs.context",
    "study.follow_up": "study.outputs.follow_up",
    "study.options.paper": "study.options.study",
    "study.options.reading": "study.options.study",
} | {f"study.{n}": f"study.{folder}.{n}" for folder, names in INTO_FOLDERS.items() for n in names}


class _OldPaths(MetaPathFinder, Loader):
    """An old path gives the very same module as its new one, so no class exists twice."""

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if fullname.startswith("vbvarsel."):
            name = fullname.removeprefix("vbvarsel.")
            for old, new in MOVED.items():
                if f"{name}.".startswith(f"{old}."):
                    home = f"vbvarsel.{new}{name.removeprefix(old)}"
                    return ModuleSpec(fullname, self, loader_state=home)
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def keep_old_paths() -> None:
    sys.meta_path.insert(0, _OldPaths())
