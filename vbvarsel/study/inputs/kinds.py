"""Which variables of a file are fitted as categories."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.io import InputError, Matrix, known
from vbvarsel.io.cells import NumberStyle, is_number
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.meaning.patterns import names_variable
from vbvarsel.io.samples.annotations import as_numbers

MIN_OBSERVED = 5  # fewer values are two-valued by chance
NARROW = 100  # variables; a wider table is one instrument's, not a clinical record
FEW_VALUES = 5
CODES = ({0, 1}, {1, 2}, {-1, 1})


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
