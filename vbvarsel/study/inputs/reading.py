"""Read each layer's file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import listed
from vbvarsel.io.matrix import MAF
from vbvarsel.io.meaning.patterns import names_variable
from vbvarsel.io.samples.ids import IdIndex
from vbvarsel.study.inputs.files import LayerFile, check_layer_names, clean, layer_files
from vbvarsel.study.inputs.kinds import with_named_annotations
from vbvarsel.study.journal import Journal, read_quietly, tell_reading
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.study import KINDS, READING, options_in


@dataclass(frozen=True)
class ReadLayer:
    """A file as it was read. The data of `matrix` hold text where words are to be fitted."""

    name: str
    source: str
    matrix: Matrix
    options: dict[str, Any]  # for reading and preparing it

    def journal(self, journal: Journal, is_alone: bool) -> Journal:
        """One that writes into `journal`, and says which layer it speaks of."""
        return journal if is_alone else replace(journal, prefix=f"{self.name}: ")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def read_layers(
    files: Sequence[LayerFile], options: StudyOptions, named: Sequence[str], journal: Journal
) -> list[ReadLayer]:
    """`named` are the annotations that other options use, and that must not be fitted."""
    layers = [layer for file in files for layer in _layers_of(file, options, named)]
    check_layer_names(list(options.by_layer(journal.warn)), [layer.name for layer in layers])
    if twice := [name for name, n in Counter(layer.name for layer in layers).items() if n > 1]:
        raise InputError(f"two files hold a layer {listed(twice)}. Rename one, or join the files.")
    has_maf = options.mutations or any(layer.matrix.format == MAF for layer in layers)
    if options.sequenced is not None and not has_maf:
        raise InputError("--sequenced goes with a MAF, and no file is one.")
    sure = [name for layer in layers if layer.matrix.is_sure for name in layer.matrix.data.index]
    if sure and len(layers) > 1:
        layers = [_turned_like(IdIndex(sure), layer, named) for layer in layers]
    for k, layer in enumerate(layers):
        withheld = (*layer.options["set_aside"], *named)
        with layer.blamed():
            categorical, numeric = layer.options["categorical"], layer.options["numeric"]
            matrix = with_named_annotations(layer.matrix, categorical, numeric, withheld)
        layers[k] = replace(layer, matrix=matrix)
        tell_reading(matrix, layer.journal(journal, len(layers) == 1))
    _check_names(layers)
    return layers


def as_arguments(layers: Sequence[ReadLayer]) -> list[str]:
    """The files without their folders, as a command names them to get the same layers."""
    words = []
    for layer in layers:
        file = Path(layer.source).name
        if len(layers) > 1 and layer_files(Path(file))[0].name != layer.name:
            file = f"{layer.name}={file}"
        words.append(f"./{file}" if file.startswith("-") else file)
    return words


def views_of(file: LayerFile, matrix: Matrix) -> dict[str, Matrix]:
    """The layers of a long table that has several. As NAME=FILE, only the one of that name."""
    views = {clean(name): view for name, view in matrix.layers().items()}
    return {file.name: views[file.name]} if file.is_named and file.name in views else views


def _layers_of(file: LayerFile, options: StudyOptions, named: Sequence[str]) -> list[ReadLayer]:
    whole = _read(file, options.for_layer(file.name), named)
    views = views_of(file, whole.matrix) if options.algorithm == "auto" else {}
    layers = []
    for name, matrix in views.items():
        own = options.for_layer(name)
        if any(own.get(option) != whole.options.get(option) for option in options_in(READING)):
            matrix = views_of(file, _read(file, own, named).matrix)[name]
        layers.append(ReadLayer(name, file.path, matrix, own))
    return layers or [whole]


def _read(file: LayerFile, options: dict[str, Any], named: Sequence[str]) -> ReadLayer:
    reading = {n: options[n] for n in (*options_in(READING), "categorical") if n in options}
    reading["set_aside"] = (*options["set_aside"], *named)
    matrix = read_quietly(file.path, **reading)
    if matrix.format == MAF:  # a transform for all layers is not meant for this one
        options = options | {"transform": "none"}
    return ReadLayer(file.name, file.path, matrix, options)


def _turned_like(samples: IdIndex, layer: ReadLayer, named: Sequence[str]) -> ReadLayer:
    """The samples of the other layers show which way round a doubtful file is."""
    matrix = layer.matrix
    if matrix.is_sure:
        return layer
    as_read, turned = (
        sum(bool(samples.matches(name)) for name in names) / max(1, len(names))
        for names in (matrix.data.index, matrix.data.columns)
    )
    if min(as_read, turned) > 0 or as_read == turned:
        return layer
    if turned:
        other = "columns" if matrix.samples_in == "rows" else "rows"
        with suppress(InputError):
            file = LayerFile(layer.name, layer.source)
            matrix = _read(file, layer.options | {"samples_in": other}, named).matrix
        if not matrix.is_sure:
            return layer
    return replace(layer, matrix=matrix.confirmed("the other layers' samples are found that way"))


def _check_names(layers: Sequence[ReadLayer]) -> None:
    """An option for all layers need only apply to one."""
    for option in ("set_aside", *options_in(KINDS)):
        absent = {name: layer for layer in layers for name in layer.options[option]}
        for layer in layers:
            for name in layer.options[option]:
                if _has(layer.matrix, option, name):
                    absent.pop(name, None)
        if absent:
            what = "in the file" if option == "set_aside" else "a variable that can be fitted"
            raise InputError(
                f"{next(iter(absent.values())).source}: --{option.replace('_', '-')} names "
                f"{listed(absent)}, which is not {what}."
            )


def _has(matrix: Matrix, option: str, name: str) -> bool:
    if option == "set_aside":
        aside = (*matrix.annotations.columns, *matrix.variable_annotations.columns)
        return name.casefold() in map(str.casefold, aside)
    return any(names_variable([name], variable) for variable in matrix.data.columns)
