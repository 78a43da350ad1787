"""Put layers side by side, with a row for each sample that any of them has."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.matrix import MAF
from vbvarsel.io.meaning.names import kept_apart
from vbvarsel.io.samples.tables import IdIndex, is_normal_tissue, is_patient
from vbvarsel.study.inputs.reading import ReadLayer
from vbvarsel.study.journal import Journal

MAX_PATTERNS = 8


def prefix(layer: str) -> str:
    """Before the names of its variables, since two layers may both have TP53."""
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
    tell(f"{counted(n, 'sample')}: {', '.join(parts)}. Each is placed by the layers that it has.")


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
    """The closest matches first. A row serves one sample, or all tumours of its patient."""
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
            "The first in the alphabet was taken, and the others are samples of their own."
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
