"""Read the files of new samples as a model's preprocessing needs them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import poisson

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.matrix import MAF
from vbvarsel.study.inputs.preprocessing import (
    LayerSteps,
    Preprocessing,
    find_variables,
    with_model_names,
)
from vbvarsel.study.inputs.reading import (
    Files,
    LayerFile,
    ReadLayer,
    as_levels,
    check_layer_names,
    join,
    layer_files,
    tell_coverage,
    views_of,
    with_named_annotations,
)
from vbvarsel.study.journal import Journal, read_quietly, tell_reading
from vbvarsel.study.options import LAYERS, READING, StudyOptions, options_in

BEYOND_DOUBT = 1e-6  # a strict level, since mutation load varies far more than Poisson counts do


def read_new_samples(
    preprocessing: Preprocessing,
    files: Files,
    reading: dict[str, Any],
    journal: Journal,
    means: pd.DataFrame | None = None,
) -> Matrix:
    """`means` has a row for each cluster, and shows how often it has a mutation in each gene."""
    if unknown := reading.keys() - options_in(READING, LAYERS):
        raise TypeError(f"{listed(sorted(unknown))} is no option for reading new samples.")
    given, options, steps = layer_files(files), StudyOptions(**reading), preprocessing.steps
    check_layer_names(list(options.by_layer(journal.warn)), [file.name for file in given])
    if len(given) > len(steps):
        raise InputError(
            f"{len(given)} files were given, and the model was fitted to "
            f"{'one' if len(steps) == 1 else len(steps)}. Assign each set of samples on its own."
        )
    read: list[tuple[LayerSteps, ReadLayer]] = []
    claimed = {file.name for file in given}
    for position, file in enumerate(given):
        settings = {
            n: v for n, v in options.for_layer(file.name).items() if n in options_in(READING)
        }
        in_turn = steps[position] if len(given) == len(steps) else None
        if len(steps) == 1:
            matrix = _read_like(steps, file.path, settings)
            views = views_of(file, matrix) if file.is_named else {}
            found = [(steps[0], views.get(file.name, matrix))]
        else:
            free = [own for own in steps if own.name not in claimed - {file.name}]
            found = _identify(file, free, in_turn, settings, journal)
        read += [(own, ReadLayer(own.name, file.path, matrix, settings)) for own, matrix in found]
    layers: dict[str, ReadLayer] = {}
    for own, layer in read:
        if own.name in layers:
            raise InputError(
                f"{layers[own.name].source} and {layer.source} both match the layer "
                f"{quoted(own.name)}. Say which is which as NAME=FILE; the layers are "
                f"{listed(s.name for s in steps)}."
            )
        about = layer.journal(journal, len(steps) == 1)
        with layer.blamed():
            matrix = _with_model_annotations(layer.matrix, own)
        tell_reading(matrix, about)
        with layer.blamed():
            matrix = _with_wild_types(
                with_model_names(matrix, own.inputs, about), own, means, about
            )
        layers[own.name] = replace(layer, matrix=matrix)
    if len(steps) == 1:
        return next(iter(layers.values())).matrix
    journal.note(" ".join(f"{layer.source} is the layer {name}." for name, layer in layers.items()))
    matrix = join(list(layers.values()), journal)
    if len(layers) > 1:
        tell_coverage(preprocessing.has_layer(matrix.data)[list(layers)], journal)
    return matrix


def _identify(
    file: LayerFile,
    steps: Sequence[LayerSteps],
    in_turn: LayerSteps | None,
    reading: dict[str, Any],
    journal: Journal,
) -> list[tuple[LayerSteps, Matrix]]:
    """Find a file's layer: by its name, or else the only layer whose variables it has."""
    by_name = {own.name: own for own in steps}
    if (own := by_name.get(file.name)) is None and file.is_named:
        raise InputError(f"the model has no layer {quoted(file.name)}, only {listed(by_name, 20)}.")
    matrix = _read_like([own] if own else steps, file.path, reading)
    views = views_of(file, matrix)
    if found := [(by_name[name], view) for name, view in views.items() if name in by_name]:
        return found
    if own:
        return [(own, matrix)]
    shares = {own.name: _share(matrix, own) for own in steps}
    fitting = [name for name, share in shares.items() if 2 * share > max(shares.values())]
    if len(fitting) == 1:
        return [(by_name[fitting[0]], matrix)]
    start = f"{file.path}: its variables ({listed([*matrix.data, *matrix.annotations], 3)})"
    if not fitting:
        raise InputError(f"{start} are those of none of the layers {listed(by_name)}.")
    doubt = f"{start} could be the layers {listed(fitting)}."
    if in_turn is None or in_turn.name not in fitting:
        raise InputError(f"{doubt} Say which as NAME=FILE.")
    journal.warn(f"{doubt} By its position it is {quoted(in_turn.name)}; NAME=FILE overrides that.")
    return [(in_turn, matrix)]


def _share(matrix: Matrix, own: LayerSteps) -> float:
    """The fraction of a layer's variables that the file has, with values of the same kind."""
    matrix = with_model_names(matrix, own.variables, Journal(is_quiet=True))
    cells = {**dict(matrix.annotations.items()), **dict(matrix.data.items())}
    alike = sum(
        as_levels(cells[name]).isin(levels).mean() >= 0.5
        for name, levels in own.categories.items()
        if name in cells
    )
    numbers = matrix.data.loc[:, matrix.data.columns.isin(own.numbers.variables)]
    if not np.isin(numbers.fillna(0), (0, 1)).all():
        alike += numbers.shape[1]
    return float(alike / len(own.variables))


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
    present = {*find_variables(names, matrix.variable_annotations).found, *matrix.annotations}
    return sum(name in present for name in names)


def _with_wild_types(
    matrix: Matrix, own: LayerSteps, means: pd.DataFrame | None, journal: Journal
) -> Matrix:
    """A MAF does not name a gene in which none of its samples has a mutation."""
    absent = [name for name in own.variables if name not in matrix.data.columns]
    if matrix.format != MAF or not 0 < len(absent) < len(own.variables):
        return matrix
    if means is not None:
        _refuse_other_panel(matrix.data, own.own(means))
    taken = f"Taken as wild type, as the MAF has no change in them: {counted(len(absent), 'gene')}"
    if 2 * len(absent) > len(own.variables):
        journal.warn(
            f"{taken} of the model's {len(own.variables):,}. If these were not sequenced, do not "
            "rely on the clusters."
        )
    else:
        journal.note(f"{taken}.")
    names = [*matrix.data.columns, *absent]
    return replace(
        matrix,
        data=matrix.data.reindex(columns=names, fill_value=0.0),
        variable_annotations=matrix.variable_annotations.reindex(names),
    )


def _refuse_other_panel(mutations: pd.DataFrame, frequencies: pd.DataFrame) -> None:
    """Refuse a MAF with far fewer mutated genes than this many samples of any cluster have."""
    expected = (1 - (1 - frequencies.clip(0, 1)) ** len(mutations)).sum(axis=1).min()
    n_seen = int(frequencies.columns.isin(mutations.columns).sum())
    if 2 * n_seen < expected and poisson.cdf(n_seen, expected) < BEYOND_DOUBT:
        raise InputError(
            f"this MAF has changes in only {n_seen:,} of {frequencies.shape[1]:,} of the model's "
            f"genes, where {counted(len(mutations), 'sample')} like the fitted ones would have "
            f"them in about {expected:.0f} or more. It seems to be from another panel, or to name "
            "genes in another way. If the other genes are wild type, give a matrix of 0 and 1."
        )


def _with_model_annotations(matrix: Matrix, own: LayerSteps) -> Matrix:
    aside = set(matrix.annotations.columns)
    words, numbers = (
        [n for n in names if n in aside] for names in (own.categories, own.numbers.variables)
    )
    return with_named_annotations(matrix, words, numbers, withheld=())
