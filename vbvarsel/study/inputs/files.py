"""The files of a study, and the names of their layers."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, NamedTuple

from vbvarsel.io.errors import InputError, listed, quoted
from vbvarsel.io.formats.memory import as_source
from vbvarsel.io.meaning.names import kept_apart
from vbvarsel.study.options.declaration import FilePath

Files = Any  # what `layer_files` takes
NAME = re.compile(r"\w[\w .+()-]*")
ENDINGS = re.compile(r"(\.[A-Za-z]\w{0,6})?(\.(gz|bz2|xz|zip))?$")


class LayerFile(NamedTuple):
    name: str
    path: str
    is_named: bool = False  # by the user


def layer_files(files: Files) -> list[LayerFile]:
    """From a path, several of them, each perhaps as "NAME=PATH", or a mapping of names to paths.

    A table in memory can stand for any path.
    """
    if isinstance(files, Mapping):
        found = [LayerFile(name, os.fspath(as_source(f, name)), True) for name, f in files.items()]
    elif isinstance(files, Sequence | Iterator | Set) and not isinstance(files, str):
        found = [_parse(as_source(f, f"layer{i}")) for i, f in enumerate(files, start=1)]
    else:
        found = [_parse(as_source(files, "data"))]
    if not found:
        raise InputError("no file was given.")
    given = [file.name for file in found if file.is_named]
    if wrong := [name for name in given if not NAME.fullmatch(name) or given.count(name) > 1]:
        raise InputError(f"each layer needs its own name, of letters and digits: {listed(wrong)}.")
    unnamed = Counter(os.path.realpath(file.path) for file in found if not file.is_named)
    if twice := [path for path, n in unnamed.items() if n > 1]:
        raise InputError(
            f"{quoted(Path(twice[0]).name)} is given twice. To read two of its parts as layers, "
            "name them: A=FILE B=FILE --layer A:part=... --layer B:part=..."
        )
    # As in rna/matrix.tsv and protein/matrix.tsv.
    counts = Counter(file.name for file in found)
    names = [
        file.name
        if file.is_named or counts[file.name] == 1
        else clean(Path(file.path).absolute().parent.name)
        for file in found
    ]
    return [file._replace(name=name) for file, name in zip(found, kept_apart(names), strict=True)]


def _parse(file: FilePath) -> LayerFile:
    path = os.fspath(file)
    name, equals, rest = path.partition("=")
    if isinstance(file, str) and equals and NAME.fullmatch(name) and not os.path.lexists(path):
        return LayerFile(name, rest, True)
    return LayerFile(clean(ENDINGS.sub("", Path(path).name, count=1)), path)


def clean(name: str) -> str:
    return "_".join(NAME.findall(name)) or "layer"


def check_layer_names(asked: Sequence[str], names: Sequence[str]) -> None:
    if unknown := [name for name in asked if name not in names]:
        raise InputError(f"--layer: there is no layer {listed(unknown)}, only {listed(names, 20)}.")
