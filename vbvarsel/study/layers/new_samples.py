"""Read the files of new samples as a model's preprocessing needs them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import listed, quoted
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.layers.files import Files, LayerFile, check_layer_names, layer_files
from vbvarsel.study.layers.joining import join, tell_coverage
from vbvarsel.study.layers.kinds import with_named_annotations
from vbvarsel.study.layers.reading import Layer
from vbvarsel.study.options.layers import LayerOptions
from vbvarsel.study.options.reading import ReadingOptions
from vbvarsel.study.preprocessing import LayerSteps, Preprocessing


@dataclass(frozen=True, kw_only=True)
class NewSampleReading(LayerOptions, ReadingOptions):
    """The options of `vbvarsel predict` that say how to read its files."""


def read_new_samples(
    preprocessing: Preprocessing, files: Files, reading: dict[str, Any], journal: Journal
) -> Matrix:
    given, options, steps = layer_files(files), NewSampleReading(**reading), preprocessing.steps
    try:
        asked = list(options.by_layer())
    except ValueError as error:
        raise InputError(str(error)) from None
    check_layer_names(asked, [file.name for file in given])
    if len(given) > len(steps):
        raise InputError(
            f"{len(given)} files were given, and the model was fitted to "
            f"{'one' if len(steps) == 1 else len(steps)}. Assign each set of samples on its own."
        )
    layers: dict[str, Layer] = {}
    for position, file in enumerate(given):
        settings = options.for_layer(file.name)
        own, matrix = _identify(
            file, steps, position if len(given) == len(steps) else None, settings
        )
        if own.name in layers:
            raise InputError(
                f"{layers[own.name].source} and {file.path} both fit the layer {quoted(own.name)}. "
                f"Say which is which as NAME=FILE; the layers are {listed(s.name for s in steps)}."
            )
        layer = Layer(own.name, file.path, matrix, settings)
        layer.journal(journal, len(steps) == 1).extend(matrix.describe(), matrix.warnings)
        layers[own.name] = Layer(
            own.name, file.path, _with_model_annotations(matrix, own), settings
        )
    if len(steps) == 1:
        return next(iter(layers.values())).matrix
    journal.note(" ".join(f"{layer.source} is the layer {name}." for name, layer in layers.items()))
    if absent := [own.name for own in steps if own.name not in layers]:
        journal.warn(f"No file for {listed(absent)}: the samples are placed by the other layers.")
    matrix = join(list(layers.values()), journal)
    if len(layers) > 1:
        tell_coverage(preprocessing.has_layer(matrix.data)[list(layers)], journal)
    return matrix


def _identify(
    file: LayerFile, steps: Sequence[LayerSteps], position: int | None, reading: dict[str, Any]
) -> tuple[LayerSteps, Matrix]:
    """A file is the layer of its name, else the only one whose variables it has."""
    names = [own.name for own in steps]
    if len(steps) == 1 or file.name in names:
        own = steps[0] if len(steps) == 1 else steps[names.index(file.name)]
        return own, _read_like([own], file.path, reading)
    if file.is_named:
        raise InputError(f"the model has no layer {quoted(file.name)}, only {listed(names, 20)}.")
    matrix = _read_like(steps, file.path, reading)
    shares = [_found(matrix, own.variables) / len(own.variables) for own in steps]
    fitting = [own for own, share in zip(steps, shares, strict=True) if 2 * share > max(shares)]
    if len(fitting) > 1 and position is not None and any(own is steps[position] for own in fitting):
        fitting = [steps[position]]
    if len(fitting) != 1:
        problem = "could be" if fitting else "are those of none of"
        raise InputError(
            f"{file.path}: its variables ({listed(matrix.data.columns, 3)}) {problem} the layers "
            f"{listed(own.name for own in fitting or steps)}."
            + " Say which as NAME=FILE."
            * bool(fitting)
        )
    return fitting[0], matrix


def _read_like(steps: Sequence[LayerSteps], path: str, reading: dict[str, Any]) -> Matrix:
    """The model's variable names are the best evidence of which way round the file is."""
    names = [name for own in steps for name in own.variables]
    words = [name for own in steps for name in own.worded]
    reading = reading | {"categorical": words}
    if reading.get("samples_in") is None:
        found: list[tuple[int, Matrix]] = []
        for samples_in in ("rows", "columns"):
            with suppress(InputError):
                matrix = read_quietly(path, **{**reading, "samples_in": samples_in})
                found.append((_found(matrix, names), matrix))
                if found[-1][0] == len(names):
                    break
        matches, best = max(found, key=lambda pair: pair[0], default=(0, None))
        if best is not None and matches:
            return best.confirmed("the model's variables are found that way")
    return read_quietly(path, **reading)


def _found(matrix: Matrix, names: Sequence[str]) -> int:
    present = {*matrix.data.columns, *matrix.annotations.columns}
    return sum(name in present for name in names)


def _with_model_annotations(matrix: Matrix, own: LayerSteps) -> Matrix:
    aside = set(matrix.annotations.columns)
    words, numbers = (
        [n for n in names if n in aside] for names in (own.categories, own.numbers.variables)
    )
    return with_named_annotations(matrix, words, numbers, withheld=())
