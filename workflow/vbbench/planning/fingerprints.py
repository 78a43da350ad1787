"""Facts about our own modules, read from their source so that loading the Snakefile stays fast."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from vbbench.locations import ENGINE, WORKFLOW

PACKAGES = {"vbvarsel": ENGINE, "vbbench": WORKFLOW / "vbbench"}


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
            names.update([node.module, *(f"{node.module}.{alias.name}" for alias in node.names)])
    return names


@cache
def imports_of(module: str) -> frozenset[str]:
    return frozenset(filter(source_of, imported_by(syntax_of(module))))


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
def fingerprint(*modules: str) -> str:
    """A digest of these modules and of all of ours that they import, however indirectly.

    As a rule's parameter, it reruns exactly the jobs whose code has changed. Templates and
    style sheets count with the module of the same name.
    """
    reached: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in reached:
            reached.add(module)
            waiting.extend(imports_of(module))
    sources = filter(None, map(source_of, sorted(reached)))
    return digest(file for path in sources for file in sorted(path.parent.glob(f"{path.stem}.*")))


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
