"""Show how a file is read, and suggest how to fit it: what `vbvarsel inspect` does."""

import os
import shlex
import subprocess
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.io.errors import listed
from vbvarsel.io.matrix import MAF, Matrix
from vbvarsel.io.reader import StrPath
from vbvarsel.study.inputs.reading import LayerFile, categorical_variables, read_layers
from vbvarsel.study.inputs.sample_checks import MIN_SAMPLES
from vbvarsel.study.inputs.transforms import FOR_COUNTS, are_grades, judge_scale
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions, as_flags, flag

CORNER_SAMPLES, CORNER_VARIABLES, NAME_WIDTH = 5, 4, 24
MANY_VARIABLES, TOP_VARIABLE = 10_000, 2000
MANY_GENES, MIN_FREQUENCY = 500, 0.02


def inspect_file(path: StrPath, options: StudyOptions) -> None:
    source, journal = os.fspath(path), Journal()
    layers = read_layers([LayerFile("", source)], options, (), journal)
    advice: dict[str, Any] = {}
    for layer in layers:
        own = _inspect_layer(layer.matrix, options, layer.journal(journal, len(layers) == 1))
        if own is None:
            return
        if len(layers) == 1:
            advice = own
        elif own:
            words = (f"{layer.name}:{flag(name)[2:]}={value}" for name, value in own.items())
            advice["layer"] = (*advice.get("layer", ()), *words)
    journal.note(f"To fit it:\n  {_command(source, {**options.changed(), **advice})}")


def _inspect_layer(
    matrix: Matrix, options: StudyOptions, journal: Journal
) -> dict[str, str] | None:
    """Describe the layer, and return the options that suit it, or None if it cannot be fitted."""
    data = matrix.data
    journal.extend(matrix.describe()[1:], ())  # a fit prints only the first line
    journal.note(f"\n{_corner(data)}\n")

    numbers = data.select_dtypes("number")
    scale, values = judge_scale(numbers), numbers.to_numpy(dtype=float)
    if not np.isnan(values).all():
        low, high = (
            f"{x:,.0f}" if abs(x) >= 1000 else f"{x:.4g}"
            for x in (np.nanmin(values), np.nanmax(values))
        )
        journal.note(f"The values run from {low} to {high}, and look like {scale.looks_like}.")
    if scale.transform in FOR_COUNTS:
        journal.note(
            "Use --transform log-counts. log-cpm also works, unless a few genes take a large share "
            "of a sample's reads."
        )
    find_binary = scale.transform not in FOR_COUNTS
    if names := categorical_variables(
        data, options.categorical, options.numeric, find_binary=find_binary
    ):
        journal.note(f"To be fitted as binary or as categories: {listed(names)}.")
    if len(values) < MIN_SAMPLES:
        journal.warn(f"A fit needs at least {MIN_SAMPLES} samples, and the file has {len(values)}.")
        return None
    advice = {"transform": scale.transform} if scale.transform != "none" else {}
    if not (options.categorical or options.numeric) and are_grades(numbers):
        journal.note(
            "The values look like graded events, such as mutations scored 0 to 3, which are best "
            "fitted as categories."
        )
        advice["categorical"] = "*"
    if matrix.format == MAF and values.shape[1] > MANY_GENES:
        advice["min_frequency"] = str(MIN_FREQUENCY)
    elif values.shape[1] > MANY_VARIABLES:
        advice["top_variable"] = str(TOP_VARIABLE)
    return advice


def _corner(data: pd.DataFrame) -> str:
    def short(name: str) -> str:
        name = "".join(c if c.isprintable() else "?" for c in name)
        half = NAME_WIDTH // 2 - 1
        return name if len(name) <= NAME_WIDTH else f"{name[:half]}..{name[-half:]}"

    corner = data.iloc[:CORNER_SAMPLES, :CORNER_VARIABLES].rename(index=short, columns=short)
    corner = corner.map(lambda cell: short(cell) if isinstance(cell, str) else cell)
    corner = corner.rename_axis(index=None, columns="sample")
    return corner.to_string(float_format="{:.7g}".format, na_rep="NA")


def _command(source: str, options: dict[str, bool | str | tuple[str, ...]]) -> str:
    words = ["vbvarsel", "fit", f"./{source}" if source.startswith("-") else source, "-o", "out"]
    words += as_flags(options)
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
