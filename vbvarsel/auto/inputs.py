"""Check and encode the categorical columns, layers and units that `fit` is given."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils import check_array

from vbvarsel._helpers.arrays import Floats, Integers, check_choice, shortlist, with_plain_nans
from vbvarsel.auto.parts import UNITS, Columns

ONLY_LAYER = "data"


@dataclass(frozen=True)
class Levels:
    """The levels of one categorical column, as text."""

    column: int
    names: NDArray[np.str_]

    @classmethod
    def learn(cls, column: int, values: Any) -> Self:
        return cls(column, np.unique(_as_text(values)[1]))

    def codes(self, values: Any) -> tuple[Floats, list[str]]:
        """Each value's code, NaN if it is missing or new, and the new values."""
        which, texts = _as_text(values)
        known = pd.Index(self.names).get_indexer(pd.Index(texts))
        return np.append(np.where(known < 0, np.nan, known), np.nan)[which], list(texts[known < 0])


def is_categorical(dtype: Any) -> bool:
    return isinstance(dtype, pd.CategoricalDtype) or pd.api.types.is_bool_dtype(dtype)


def learn_categories(X: Any) -> tuple[Levels, ...]:
    """The columns of a data frame whose dtype is category or bool."""
    if not isinstance(X, pd.DataFrame):
        return ()
    dtypes = X.dtypes.to_numpy()
    for dtype in set(dtypes):
        if not is_categorical(dtype) and pd.api.types.is_string_dtype(dtype):
            _refuse_words(X.loc[:, dtypes == dtype])
    categorical = (j for j, dtype in enumerate(dtypes) if is_categorical(dtype))
    return tuple(Levels.learn(j, X.iloc[:, j]) for j in categorical)


def with_codes(X: Any, categories: Sequence[Levels]) -> Any:
    """X with codes in its categorical columns. A level that the fit never saw counts as missing."""
    if not categories:
        return X
    frame = X.copy(deep=False) if isinstance(X, pd.DataFrame) else pd.DataFrame(X)
    if frame.shape[1] <= categories[-1].column:
        raise ValueError(f"X has {frame.shape[1]} columns, fewer than the model was fitted to.")
    unseen = []
    for levels in categories:
        codes, new = levels.codes(frame.iloc[:, levels.column])
        frame.isetitem(levels.column, codes)
        unseen += [f"{frame.columns[levels.column]} = {text}" for text in new]
    if unseen:
        message = f"Treated as missing, as the fit never saw them: {shortlist(unseen)}."
        warnings.warn(message, stacklevel=4)
    return frame if isinstance(X, pd.DataFrame) else frame.to_numpy()


def check_table(X: Any, layers: Any, units: Any) -> tuple[Floats, Columns]:
    """The values and columns as `AutoVBVarSel.fit` would take them."""
    categories = learn_categories(X)
    with np.errstate(invalid="ignore"):  # its sum meets any signalling NaN
        values = check_array(
            with_codes(X, categories), dtype=[np.float64, np.float32], ensure_all_finite="allow-nan"
        )
    columns = describe_columns(categories, *check_layers(layers, values.shape[1]), units)
    return with_plain_nans(values), columns


def check_layers(layers: Any, n_variables: int) -> tuple[list[str], Integers]:
    """The layers' names in order of appearance, and the index of each column's layer."""
    if layers is None:
        return [ONLY_LAYER], np.zeros(n_variables, dtype=np.intp)
    given = np.asarray(layers, dtype=object)
    if given.shape != (n_variables,):
        raise ValueError(
            f"layers must name the layer of each of the {n_variables} columns; it has {given.size}."
        )
    if pd.isna(given).any():
        raise ValueError(f"layers names no layer for column {pd.isna(given).argmax()}.")
    index, names = pd.factorize(given.astype(str))
    return [str(name) for name in names], index


def describe_columns(
    categories: Sequence[Levels], names: Sequence[str], layer: Integers, units: Any
) -> Columns:
    by_name = {str(k): v for k, v in units.items()} if isinstance(units, Mapping) else None
    if by_name and (unknown := [name for name in by_name if name not in names]):
        raise ValueError(f"units names {shortlist(unknown)}; the layers are {shortlist(names)}.")
    settings = [units if by_name is None else by_name.get(name, "auto") for name in names]
    for setting in settings:
        check_choice("units", setting, UNITS)
    n_levels = np.zeros_like(layer)
    for levels in categories:
        n_levels[levels.column] = max(len(levels.names), 1)
    return Columns(n_levels, layer, settings)


def _as_text(values: Any) -> tuple[Integers, NDArray[np.str_]]:
    """Each value's place among the distinct ones, or -1 if missing, and those as text."""
    which, distinct = pd.factorize(np.asarray(values, dtype=object))
    return which, np.array([_level_name(value) for value in distinct], dtype=str)


def _level_name(value: Any) -> str:
    """1, 1.0 and True are one level, since a missing value or a file can change the dtype."""
    if isinstance(value, bool | np.bool_ | float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def _refuse_words(frame: pd.DataFrame) -> None:
    for name, column in frame.items():
        try:
            column.dropna().astype(float)
        except ValueError:
            raise ValueError(
                f"Column {name!r} holds words. To fit it as categories, convert it with "
                ".astype('category'); otherwise leave it out."
            ) from None
