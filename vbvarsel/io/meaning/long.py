"""Long tables, with a row for each pair of a sample and a variable."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vbvarsel._helpers.arrays import Floats
from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.errors import REPEATS_NUMBERED, counted, listed, quoted
from vbvarsel.io.matrix import Axis, Columns, NumericBlock
from vbvarsel.io.meaning.names import NO_QUANTITY, columns_named, kept_apart, rank
from vbvarsel.io.meaning.words import refuse_words
from vbvarsel.io.request import Request, check_shape
from vbvarsel.io.sheet import Sheet, is_text
from vbvarsel.io.vocabulary import key

MAX_COLUMNS = 200
MAX_UNNAMED_COLUMNS = 6  # where no heading says that the table is long
MIN_FILLED = 0.5  # the share of all pairs that such a table must then have
FEW_REPEATS = 0.2  # of the samples, such as controls that are run on every plate


def pivot(sheet: Sheet, first: int, request: Request) -> NumericBlock | None:
    """The wide form of the table, or None if it is not long. `first` columns number the rows."""
    columns = range(first, len(sheet.headings))
    if sheet.measured is not None or sheet.described or not 3 <= len(columns) <= MAX_COLUMNS:
        return None
    samples = columns_named(sheet.headings, vocab.LONG_SAMPLE)
    variables = columns_named(sheet.headings, vocab.LONG_VARIABLE)
    for heading, kind in vocab.NO_MATRIX.items():
        # Beside a column for each sample, such a heading only describes the variables.
        if columns_named(sheet.headings, [heading]):
            ids = samples or columns_named(sheet.headings, [vocab.ANY_ID])
            if any(2 * len(set(sheet.text(j))) <= len(sheet.body) for j in ids):
                raise request.error(f"this is {kind}.")
    is_named, is_half_named = bool(samples and variables), bool(samples or variables)
    if not is_named and len(columns) > MAX_UNNAMED_COLUMNS:
        return None
    preview = dict(zip(columns, sheet.preview(columns), strict=True))
    words = [j for j in columns if is_text(preview[j])]
    if not is_named:
        keys = list(dict.fromkeys([*samples[:1], *words, *variables[:1]]))
        if len(keys) < 2:
            return None
        samples, variables = keys[:1], variables[:1] if variables[:1] != keys[:1] else []
        variables = variables or keys[1:2]
    numeric = [j for j in columns if j not in (*words, *samples, *variables) and any(preview[j])]
    quantities = [j for j in numeric if rank(sheet.headings[j]) not in (None, NO_QUANTITY)]
    if not is_named and len(numeric) != 1 and not (quantities and is_half_named):
        return None

    sample_ids, names = sheet.text(samples[0]), sheet.text(variables[0])
    if is_named and not numeric and not any(sample_ids):
        raise request.error(
            f"the column of sample ids, {quoted(sheet.headings[samples[0]])}, is empty."
        )
    n_samples, n_variables, n = len(set(sample_ids)), len(set(names)), len(sheet.body)
    n_pairs = len(set(zip(sample_ids, names, strict=True)))
    if max(n_samples, n_variables) >= n or 2 * n_pairs < 3 * max(n_samples, n_variables):
        if is_named and quantities and n_samples == 1 < n_variables:
            raise request.error(f"this long table holds one sample, {quoted(sample_ids[0])}.")
        return None
    if not is_named and n_pairs < MIN_FILLED * max(n_samples * n_variables, n):
        return None
    # A wide table may have such columns too, but its rows have ids of their own.
    starts_with_ids = first in words or key(sheet.headings[first]) == "id"
    own_ids = [*samples[1:], first] if starts_with_ids else samples[1:]
    if len(numeric) > 1 and any(len(set(sheet.text(j))) == n for j in own_ids):
        return None
    if not numeric and (block := _copy_number_calls(sheet, words, samples[0], variables, request)):
        return block
    value = _value_column(sheet, numeric, quantities, samples[0], variables[0], request)
    values = sheet.body.values([value], request)
    refuse_words(sheet, [value], values, np.ones(1, dtype=bool), request)
    block = _block(sheet, samples[0], variables, value, values.numbers[:, 0], request)
    if is_named or vocab.SAMPLE_ID.fullmatch(key(sheet.headings[samples[0]])):
        block.samples_in = "rows"
    return block


def _copy_number_calls(
    sheet: Sheet, words: list[int], sample: int, variables: list[int], request: Request
) -> NumericBlock | None:
    """A list of changes such as Amp and Del, in which a pair without a row is unchanged."""
    for column in (j for j in words if j not in (sample, *variables)):
        cells = sheet.text(column)
        calls = {
            word: call
            for form, call in vocab.COPY_NUMBER_CALLS.items()
            for word in sorted(set(cells))
            if form.fullmatch(key(word))
        }
        if others := sorted(set(cells) - calls.keys()):
            if 2 * sum(cell in calls for cell in cells) > len(cells):
                raise request.error(
                    f"the column {quoted(sheet.headings[column])} holds calls of copy number, but "
                    f"also {listed(others)}. Remove those rows, or write Del, Loss, Neutral, Gain "
                    "or Amp in them."
                )
        else:
            numbers = np.array([calls[cell] for cell in cells], dtype=np.float64)
            block = _block(sheet, sample, variables, column, numbers, request)
            shown = ", ".join(f"{word} is {call}" for word, call in calls.items())
            request.notes.append(
                f"These are calls of copy number: {shown}, and a gene that is not listed for a "
                "sample is 0. A sample with no row at all counts as not measured."
            )
            return replace(block, values=np.nan_to_num(block.values), samples_in="rows")
    return None


def _value_column(
    sheet: Sheet,
    numeric: list[int],
    quantities: list[int],
    sample: int,
    variable: int,
    request: Request,
) -> int:
    headings, wanted = sheet.headings, request.quantity
    request.quantity = None
    if wanted is not None:
        found = [j for j in numeric if key(headings[j]) == key(wanted)]
    else:
        found = sorted(quantities, key=lambda j: rank(headings[j]) or 0)[:1] or numeric
    if len(found) == 1:
        return found[0]
    offered = listed((headings[j] for j in numeric), 20)
    advice = f"Choose its values with --quantity: {offered}." if numeric else "It has no values."
    raise request.error(
        f"this is a long table, with a row for each {quoted(headings[sample])} and "
        f"{quoted(headings[variable])}. {advice}"
    )


def _block(
    sheet: Sheet, sample: int, variables: list[int], value: int, numbers: Floats, request: Request
) -> NumericBlock:
    others = [j for j in range(len(sheet.headings)) if j != value]
    cells = pd.DataFrame(dict(zip(others, sheet.body.texts(others), strict=True)), dtype=object)
    cells[value] = numbers
    if (unnamed := cells[variables].eq("").all(axis=1)).any() and not unnamed.all():
        request.warnings.append(
            f"Left out {counted(int(unnamed.sum()), 'row')} with no "
            f"{quoted(sheet.headings[variables[0]])}, from "
            f"{sheet.body.row_place(int(unnamed.argmax()))}."
        )
        cells = cells[~unnamed]

    layer = _layer_column(sheet, cells, sample, variables)
    if layer is not None and cells.groupby(variables[0])[layer].nunique().max() > 1:
        cells[variables[0]] = cells[layer] + ":" + cells[variables[0]]

    def repeats(variable: int) -> "pd.Series[int]":
        """Number each pair's distinct values from 0. Precursors repeat their protein's value."""
        distinct = cells.drop_duplicates([sample, variable, value])
        return distinct.groupby([sample, variable]).cumcount()

    # An Olink assay can be on two panels, and only its id tells them apart.
    variable = min(variables[:4], key=lambda j: int((repeats(j) > 0).sum()))
    run = repeats(variable)
    cells = cells.loc[run.index]
    again = cells[sample][run > 0].unique()
    if len(again) > FEW_REPEATS * cells[sample].nunique():
        i = run.index[run > 0][0]
        pair = cells[(cells[sample] == cells[sample][i]) & (cells[variable] == cells[variable][i])]
        apart = [sheet.headings[j] for j in others if pair[j].nunique() > 1]
        raise request.error(
            f"{sheet.body.row_place(i)}: this long table has a second value for "
            f"{quoted(cells[sample][i])} and {quoted(cells[variable][i])}"
            + f", in rows that differ in {listed(apart)}" * bool(apart)
            + ". A matrix needs one value for each pair."
        )
    if len(again):
        request.warnings.append(
            f"Found {counted(len(again), 'sample')} measured more than once ({listed(again)}). "
            + REPEATS_NUMBERED
        )
    row = cells.groupby([cells[sample], run], sort=False).ngroup().to_numpy()
    column = pd.factorize(cells[variable])[0].astype(np.intp)
    check_shape(request, row.max() + 1, column.max() + 1)
    wide = np.full((row.max() + 1, column.max() + 1), np.nan)
    wide[row, column] = cells[value]
    request.notes.append(
        f"Turned a long table into a matrix of {quoted(sheet.headings[value])}, with a row for "
        f"each {quoted(sheet.headings[sample])} and a column for each "
        f"{quoted(sheet.headings[variable])}."
    )
    axes = _axis(sheet, cells[others], row, sample), _axis(sheet, cells[others], column, variable)
    return NumericBlock(
        wide,
        *axes,
        f"long table, {sheet.body.format}",
        quantity=sheet.headings[value],
        layer_column=None if layer is None else sheet.headings[layer],
    )


def _layer_column(
    sheet: Sheet, cells: pd.DataFrame, sample: int, variables: list[int]
) -> int | None:
    """The column that names omics layers. One that is constant within each sample is not that."""
    named = set(columns_named(sheet.headings, [vocab.LONG_LAYER])) - {sample, *variables}
    return next((j for j in sorted(named) if cells.groupby(sample)[j].nunique().max() > 1), None)


def _axis(sheet: Sheet, cells: pd.DataFrame, position: NDArray[np.integer[Any]], name: int) -> Axis:
    """The samples or the variables, annotated by the columns that are constant within each."""
    first = cells.iloc[np.unique(position, return_index=True)[1]]
    annotations: Columns = [
        (sheet.headings[j], first[j].tolist())
        for j in map(int, cells.columns)
        if j != name and (first[j].to_numpy()[position] == cells[j].to_numpy()).all()
    ]
    names = first[name].tolist()
    return Axis(kept_apart(names), lambda i: sheet.body.row_place(first.index[i]), annotations)
