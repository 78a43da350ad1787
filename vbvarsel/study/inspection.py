"""Tell how a file is read, and suggest how to fit it: what `vbvarsel inspect` does."""

import os
import shlex
import subprocess

import numpy as np
import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.options import flag
from vbvarsel.study.options.reading import ReadingOptions
from vbvarsel.study.scale_advice import judge_scale

CORNER_SAMPLES, CORNER_VARIABLES, NAME_WIDTH = 5, 4, 24
MANY_VARIABLES, TOP_VARIABLE = 10_000, 2000
MIN_SAMPLES = 3


def inspect_file(path: StrPath, options: ReadingOptions) -> None:
    source, journal = os.fspath(path), Journal()
    matrix = read_quietly(path, **options.changed())
    check_set_aside(matrix, options, source)
    journal.extend(matrix.describe(), matrix.warnings)
    journal.note(f"\n{_corner(matrix.data)}\n")

    scale, values = judge_scale(matrix.data), matrix.data.to_numpy()
    if not np.isnan(values).all():
        journal.note(
            f"The values run from {np.nanmin(values):,.6g} to {np.nanmax(values):,.6g}, and look "
            f"like {scale.looks_like}."
        )
    if len(values) < MIN_SAMPLES:
        journal.warn(f"A fit needs at least {MIN_SAMPLES} samples, and the file has {len(values)}.")
        return
    advice = {"transform": scale.transform} if scale.transform != "none" else {}
    if values.shape[1] > MANY_VARIABLES:
        advice["top_variable"] = str(TOP_VARIABLE)
    journal.note(f"To fit it:\n  {_command(source, {**options.changed(), **advice})}")


def check_set_aside(matrix: Matrix, options: ReadingOptions, source: str) -> None:
    aside = [*matrix.annotations.columns, *matrix.variable_annotations.columns]
    folded = {name.casefold() for name in aside}
    if absent := [n for n in options.set_aside if n.casefold() not in folded]:
        raise InputError(f"{source}: --set-aside names {listed(absent)}, which is not in the file.")


def _corner(data: pd.DataFrame) -> str:
    def short(name: str) -> str:
        name = "".join(c if c.isprintable() else "?" for c in name)
        half = NAME_WIDTH // 2 - 1
        return name if len(name) <= NAME_WIDTH else f"{name[:half]}..{name[-half:]}"

    corner = data.iloc[:CORNER_SAMPLES, :CORNER_VARIABLES].rename(index=short, columns=short)
    corner = corner.rename_axis(index=None, columns="sample")
    return corner.to_string(float_format="{:.7g}".format, na_rep="NA")


def _command(source: str, options: dict[str, str | tuple[str, ...]]) -> str:
    words = ["vbvarsel", "fit", f"./{source}" if source.startswith("-") else source, "-o", "out"]
    for name, given in options.items():
        for value in (given,) if isinstance(given, str) else given:
            words += [f"{flag(name)}={value}"] if value.startswith("-") else [flag(name), value]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
