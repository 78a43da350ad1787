"""Digests of the code that each job uses, and each method's settings.

Both are read from the source without importing it, so that the Snakefile loads quickly.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from vbbench.locations import ENGINE, WORKFLOW

PACKAGES = {"vbvarsel": ENGINE, "vbbench": WORKFLOW / "vbbench"}
IGNORED = re.compile(r"^(\.|#|__pycache__$|_project$)|~$")
TEMPLATES = (".html", ".css")


@cache
def source_of(module: str) -> Path | None:
    """The file of one of our modules. The top `__init__` files hold no logic."""
    package, *parts = module.split(".")
    if package not in PACKAGES or not parts:
        return None
    stem = PACKAGES[package].joinpath(*parts)
    return next((p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None)


@cache
def syntax_of(module: str) -> ast.Module:
    path = source_of(module)
    assert path is not None
    return ast.parse(path.read_bytes(), filename=path)


def statements(body: Iterable[ast.AST]) -> Iterator[ast.AST]:
    for node in body:
        yield node
        for block in ("body", "orelse", "handlers", "finalbody"):
            yield from statements(getattr(node, block, ()))


def imported_by(syntax: ast.Module) -> set[str]:
    names: set[str] = set()
    for node in statements(syntax.body):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names


def with_neighbours(file: Path) -> list[Path]:
    """A user's file, and the modules and packages beside it that it imports, however indirectly."""
    found = [file]
    for path in found:
        with suppress(SyntaxError, ValueError):  # the fit will fail, and say why
            for name in sorted(
                {n.split(".")[0] for n in imported_by(ast.parse(path.read_bytes()))}
            ):
                beside = (*file.parent.glob(f"{name}.py"), *file.parent.glob(f"{name}/**/*.py"))
                found += sorted(set(beside) - set(found))
    return found


@cache
def files_in(folder: Path, *, deep: bool = True) -> frozenset[Path]:
    """Every file, except caches, editors' backups and the workflow inside an installed package."""
    entries = [path for path in folder.iterdir() if not IGNORED.search(path.name)]
    files = frozenset(path for path in entries if path.is_file())
    return files.union(*(files_in(path) for path in entries if deep and path.is_dir()))


@cache
def files_of(module: str) -> frozenset[Path]:
    """The files that an import of this name may use.

    The engine counts by whole subpackages, whose lazy imports and templates no statement names.
    A module of the workflow counts with its packages' `__init__` and the templates beside it.
    """
    package, *parts = module.split(".")
    if package == "vbvarsel":
        if parts == ["__version__"]:
            return frozenset([ENGINE / "__init__.py"])
        part = source_of(".".join([package, *parts[:1]]))
        if part is None:  # the package itself, one of its lazy names, or an earlier release's path
            return files_in(ENGINE)
        return files_in(part.parent) if part.stem == "__init__" else frozenset([part])
    if (source := source_of(module)) is None:  # another library's, or a name within a module
        return files_of(module.rpartition(".")[0]) if parts else frozenset()
    templates = [path for path in files_in(source.parent, deep=False) if path.suffix in TEMPLATES]
    return frozenset([source, *templates]) | files_of(module.rpartition(".")[0])


@cache
def used_by(file: Path) -> frozenset[Path]:
    """The files of ours that its imports name."""
    if file.suffix != ".py":
        return frozenset()
    names = imported_by(ast.parse(file.read_bytes(), filename=file))
    return frozenset().union(*map(files_of, names))


@cache
def fingerprint(*modules: str) -> str:
    """A digest of these modules and of all of ours that they may use, however indirectly.

    As a rule's parameter, it reruns every job whose code has changed, and possibly a few others.
    """
    reached = set().union(*map(files_of, modules))
    whole = files_in(ENGINE) if files_in(ENGINE) <= reached else frozenset()
    waiting = list(reached - whole)  # the engine imports nothing of the workflow
    while waiting:
        new = used_by(waiting.pop()) - reached
        reached |= new
        waiting += new
    return digest(sorted(reached))


@cache
def code_of(script: str, *targets: str) -> str:
    """The fingerprint of what a script imports, and of each `module` or `module:function` it calls.

    `script` is a file of workflow/scripts, or `file:function` for the imports of one function.
    """
    file, _, function = script.partition(":")
    syntax = ast.parse((WORKFLOW / "scripts" / file).read_bytes())
    if function:
        syntax.body = [node for node in syntax.body if getattr(node, "name", function) == function]
    return fingerprint(*sorted(imported_by(syntax)), *(t.partition(":")[0] for t in targets))


def digest_of_own(scripts: Iterable[Path]) -> str:
    """A digest of a user's files and of the whole engine, any part of which they may use."""
    scripts, names = list(scripts), {"vbvarsel"}
    for script in (script for script in scripts if script.suffix == ".py"):
        with suppress(SyntaxError, ValueError):
            names |= imported_by(ast.parse(script.read_bytes()))
    return digest(scripts) + fingerprint(*sorted(names))


def digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()[:16]


def settings_of(module: str) -> set[str] | None:
    """The settings that a method's `fit` takes, or None if it takes any.

    A module whose `fit` hands `**settings` to one of our estimators names that estimator's module
    in `FORWARDS_TO`.
    """
    body = syntax_of(module).body
    fit = next(node for node in body if isinstance(node, ast.FunctionDef) and node.name == "fit")
    names = {argument.arg for argument in fit.args.kwonlyargs}
    if fit.args.kwarg is None:
        return names
    for node in body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "FORWARDS_TO":
            init = next(
                method
                for method in statements(syntax_of(ast.literal_eval(node.value)).body)
                if isinstance(method, ast.FunctionDef) and method.name == "__init__"
            )
            forwarded = {argument.arg for argument in init.args.args + init.args.kwonlyargs}
            return names | forwarded - {"self", "random_state"}
    return None
