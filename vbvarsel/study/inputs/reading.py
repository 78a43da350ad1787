"""Read the file of each layer, find its categorical variables, and join the layers by sample id."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vbvarsel.io import InputError, Matrix, known
from vbvarsel.io.cells import NumberStyle, is_number
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.frames import as_source
from vbvarsel.io.matrix import MAF
from vbvarsel.io.meaning.names import kept_apart, names_variable
from vbvarsel.io.samples.annotations import as_numbers
from vbvarsel.io.samples.tables import IdIndex, is_normal_tissue, is_patient
from vbvarsel.study.journal import Journal, read_quietly, tell_reading
from vbvarsel.study.options import KINDS, READING, FilePath, StudyOptions, options_in

Files = Any  # what `layer_files` takes
NAME = re.compile(r"\w[\w .+()-]*")
ENDINGS = re.compile(r"(\.[A-Za-z]\w{0,6})?(\.(gz|bz2|xz|zip))?$")

MIN_OBSERVED = 5  # with fewer values, a variable may have just two by chance
NARROW = 100  # variables; a wider table is taken to be omics data, not a clinical record
FEW_VALUES = 5
CODES = ({0, 1}, {1, 2}, {-1, 1})

MAX_PATTERNS = 8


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


def with_named_annotations(
    matrix: Matrix, categorical: Sequence[str], numeric: Sequence[str], withheld: Iterable[str]
) -> Matrix:
    """The matrix with the annotations that were named to be fitted moved into its data."""
    kept_out = {name.casefold() for name in withheld}
    moved: dict[str, pd.Series[Any]] = {}
    for name in matrix.annotations.columns.difference(matrix.data.columns, sort=False):
        if name.casefold() in kept_out:
            continue
        cells = known(matrix.annotations[name])
        if name.casefold() in map(str.casefold, numeric):
            moved[name] = as_numbers(cells)
            if len(words := cells[moved[name].isna()].dropna()):
                raise InputError(f"--numeric {name}: {quoted(words.iloc[0])} is not a number.")
        elif names_variable(categorical, name):
            moved[name] = cells.astype(object).where(cells.notna(), np.nan)
    if not moved:
        return matrix
    data = pd.concat([matrix.data, pd.DataFrame(moved)], axis=1).rename_axis(columns="variable")
    return replace(
        matrix,
        data=data,
        annotations=matrix.annotations.drop(columns=list(moved)),
        variable_annotations=matrix.variable_annotations.reindex(data.columns, fill_value=""),
    )


def categorical_variables(
    data: pd.DataFrame, categorical: Sequence[str], numeric: Sequence[str], *, find_binary: bool
) -> list[str]:
    """Those that are named or hold words, and the binary ones. A name in full beats a wildcard."""
    is_text = np.array([dtype.kind != "f" for dtype in data.dtypes], dtype=bool)
    is_chosen = is_text.copy()
    if find_binary:
        is_chosen[~is_text] = _are_binary(data.loc[:, ~is_text] if is_text.any() else data)
    for j, name in enumerate(data.columns if categorical or numeric else ()):
        as_category, as_number = names_variable(categorical, name), names_variable(numeric, name)
        if not is_text[j] and (as_category or as_number):
            is_chosen[j] = as_category > as_number
    return list(data.columns[is_chosen])


def _are_binary(data: pd.DataFrame) -> "np.ndarray[Any, Any]":
    values = data.to_numpy()
    if not values.size:
        return np.zeros(values.shape[1], dtype=bool)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    n_observed = len(values) - np.isnan(values).sum(axis=0)
    at_ends = (values == low).sum(axis=0) + (values == high).sum(axis=0)
    is_binary = np.asarray((low < high) & (at_ends == n_observed) & (n_observed >= MIN_OBSERVED))
    if values.shape[1] <= NARROW or not is_binary.any():
        return is_binary
    # Rare counts and floored intensities have two values too, but also three, four and so on.
    n_values = 1 + (np.diff(np.sort(values, axis=0), axis=0) > 0).sum(axis=0)
    if 4 * ((n_values > 2) & (n_values <= FEW_VALUES)).sum() >= is_binary.sum():
        return np.zeros_like(is_binary)
    if 2 * is_binary.sum() < (low < high).sum():
        is_binary &= [{a, b} in CODES for a, b in zip(low, high, strict=True)]
    return is_binary


def as_levels(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Text, in which 1, 1.0 and "1" are the same category."""

    def level(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return str(int(value))
        number = NumberStyle().parse(value) if isinstance(value, str) else value
        return value if number is None or np.isnan(number) else f"{number + 0.0:.15g}"

    codes, values = pd.factorize(column)
    levels = np.array([*map(level, values), np.nan], dtype=object)
    return pd.Series(levels[codes], column.index, dtype=object)


def in_order(levels: Iterable[str]) -> list[str]:
    """Numbers by their size, and then words."""

    def order(level: str) -> tuple[float, str]:
        number = NumberStyle().parse(level)
        return np.inf if number is None or np.isnan(number) else number, level

    return sorted(levels, key=order)


def describe_kinds(categories: dict[str, list[str]]) -> list[str]:
    binary = [name for name, levels in categories.items() if len(levels) == 2]
    nominal = [name for name, levels in categories.items() if len(levels) > 2]
    undo = " (--numeric undoes this)" * any(is_number(categories[name][0]) for name in binary)
    return [
        f"{counted(len(names), 'variable')} fitted as {kind}: {listed(names)}."
        for kind, names in ((f"binary{undo}", binary), ("categories", nominal))
        if names
    ]


@dataclass(frozen=True)
class ReadLayer:
    """A file as it was read. The data of `matrix` hold text where words are to be fitted."""

    name: str
    source: str
    matrix: Matrix
    options: dict[str, Any]  # for reading and preparing it

    def journal(self, journal: Journal, is_alone: bool) -> Journal:
        """A view of `journal` that starts each message with the layer's name, if needed."""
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
    """If a file's orientation is unclear, choose the one that finds the other layers' samples."""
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
    """Refuse a name that no layer has. One given for all layers need only be in one of them."""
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


def prefix(layer: str) -> str:
    """The prefix of a layer's variable names, since two layers may both have TP53."""
    return f"{layer}:" if layer else ""


def join(layers: Sequence[ReadLayer], journal: Journal) -> Matrix:
    samples, rows = _match(layers, journal)
    index = pd.Index(kept_apart(samples), name="sample")

    def aligned(frame: pd.DataFrame, layer: ReadLayer) -> pd.DataFrame:
        positions = [rows[layer.name].get(i, -1) for i in range(len(index))]
        return frame.reset_index(drop=True).reindex(positions).set_axis(index)

    data, about_variables = [], []
    about_samples: dict[str, pd.Series[str]] = {}
    for layer in layers:
        matrix = layer.matrix
        data.append(aligned(matrix.data, layer).add_prefix(prefix(layer.name)))
        if matrix.format == MAF and len(absent := index.delete(list(rows[layer.name]))):
            journal.warn(
                f"{layer.source} has no row for {counted(len(absent), 'sample')} "
                f"({listed(absent, 3)}), whose mutations count as unknown. If they were sequenced "
                "they are wild type: list all sequenced samples in --sequenced."
            )
        facts = matrix.variable_annotations.assign(**{"name in its layer": matrix.data.columns})
        about_variables.append(facts.set_axis(data[-1].columns))
        for name in matrix.annotations.columns:
            cells = aligned(matrix.annotations[[name]], layer)[name].fillna("")
            earlier = about_samples.get(name, cells)
            about_samples[name] = earlier.where(earlier != "", cells)
    return replace(
        layers[0].matrix,
        data=pd.concat(data, axis=1),
        annotations=pd.DataFrame(about_samples, index=index, dtype=object),
        variable_annotations=pd.concat(about_variables).fillna(""),
        format=" and ".join(dict.fromkeys(layer.matrix.format for layer in layers)),
        notes=(),
        warnings=(),
        quantity=None,
    )


def tell_coverage(has_layer: pd.DataFrame, journal: Journal) -> None:
    """Say how many samples have which layers, from a table of samples x layers."""
    patterns = Counter(tuple(has_layer.columns[row]) for row in has_layer.to_numpy())
    n, layers = has_layer.shape
    if (complete := patterns.pop(tuple(has_layer.columns), 0)) == n:
        journal.note(f"All {n:,} samples have {'both' if layers == 2 else f'all {layers}'} layers.")
        return
    parts = [f"{complete:,} with every layer"]
    for names, count in patterns.most_common(MAX_PATTERNS):
        parts.append(
            f"{count:,} with only {' and '.join(names)}" if names else f"{count:,} with none"
        )
    if rest := sum(count for _, count in patterns.most_common()[MAX_PATTERNS:]):
        parts.append(f"{rest:,} with other combinations")
    tell = journal.note if 2 * complete >= n else journal.warn
    tell(
        f"{counted(n, 'sample')}: {', '.join(parts)}. Each is clustered on the layers that it has."
    )


def _match(
    layers: Sequence[ReadLayer], journal: Journal
) -> tuple[list[str], dict[str, dict[int, int]]]:
    """The ids of all samples, and for each layer the row that each sample has in it."""
    _check_numbered(layers, journal)
    samples: list[str] = []
    rows: dict[str, dict[int, int]] = {}
    # Layers of patients come last, so that each finds all the samples that it covers.
    for layer in sorted(layers, key=lambda layer: all(map(is_patient, layer.matrix.data.index))):
        ids = list(layer.matrix.data.index)
        found = _pair(samples, ids, layer.journal(journal, is_alone=False))
        for row in sorted(set(range(len(ids))) - set(found.values())):
            found[len(samples)] = row
            samples.append(ids[row])
        rows[layer.name] = found
    n_layers = Counter(i for found in rows.values() for i in found)
    for layer in layers[::-1] if len(layers) > 1 else ():
        if all(n_layers[i] == 1 for i in rows[layer.name]):
            other = next(other for other in layers if other is not layer)
            raise InputError(
                f"{layer.source}: none of its samples ({listed(layer.matrix.data.index, 2)}) is in "
                f"another layer; {quoted(other.name)} has {listed(other.matrix.data.index, 2)}. "
                "Layers are measurements of the same samples, under the same ids."
            )
    return samples, rows


def _pair(samples: Sequence[str], ids: Sequence[str], journal: Journal) -> dict[int, int]:
    """Match ids, the closest first. A row goes with one sample, or all tumours of its patient."""
    index = IdIndex(ids)
    offers = sorted(
        (distance, i, rows)
        for i, name in enumerate(samples)
        for distance, rows in index.ranked(name)
    )
    found: dict[int, int] = {}
    taken: set[int] = set()
    unclear = []
    for _, i, rows in offers:
        is_normal = is_normal_tissue(samples[i])
        free = [
            row
            for row in rows
            if (row not in taken or is_patient(ids[row]))
            and is_normal_tissue(ids[row]) == is_normal
        ]
        if free and i not in found:
            found[i] = min(free, key=ids.__getitem__)
            taken.add(found[i])
            unclear += [samples[i]] * (len(free) > 1)
    if unclear:
        journal.warn(
            f"Several ids fit each of {counted(len(unclear), 'sample')} ({listed(unclear, 3)}). "
            "The first in alphabetical order was matched, and the others count as separate samples."
        )
    return found


def _check_numbered(layers: Sequence[ReadLayer], journal: Journal) -> None:
    numbered = [layer for layer in layers if _is_numbered(layer.matrix)]
    if not numbered or len(layers) == 1:
        return
    if len({len(layer.matrix.data) for layer in layers}) > 1:
        raise InputError(
            f"{numbered[0].source}: its samples have no ids, and the layers differ in their "
            "numbers of samples, so they cannot be matched. Add a column of ids."
        )
    journal.warn(
        f"The samples of {listed(layer.name for layer in numbered)} have no ids, so they were "
        "matched by their order."
    )


def _is_numbered(matrix: Matrix) -> bool:
    """Whether the reader made its ids up: 1, 2, ... for rows, and V1, V2, ... for columns."""
    ids = list(matrix.data.index)
    if matrix.samples_in == "columns":
        return ids == [f"V{i + 1}" for i in range(len(ids))]
    return any("numbered from 1" in note for note in matrix.notes)
