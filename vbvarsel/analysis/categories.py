"""Categorical variables as columns of 0 and 1, named `variable=category`."""

import re
from typing import Any

import numpy as np
import pandas as pd

MAX_CODES = 12
NAMES_A_GROUP = re.compile(r"(?i)batch|plate|site|cent(er|re)|study|chip|slide|lane|\brun|cohort")


def split_kind(word: str) -> tuple[str, str | None]:
    """The column to adjust for, and what it is if the user said so, as in plate:category."""
    name, _, kind = word.rpartition(":")
    return (name, kind) if name and kind in ("category", "number") else (word, None)


def are_codes(numbers: "pd.Series[Any]", asked: str | None = None) -> bool:
    """Whether a covariate's numbers stand for categories, as those of batches do."""
    if asked is not None:
        return asked == "category"
    few = numbers.nunique() <= min(MAX_CODES, numbers.count() / 2)
    is_named = NAMES_A_GROUP.search(str(numbers.name))
    return bool((numbers.dropna() % 1 == 0).all() and (few or is_named))


def categorical(frame: pd.DataFrame) -> list[Any]:
    """The columns of dtype category or bool."""
    kinds = {dtype for dtype in set(frame.dtypes) if dtype.name in ("category", "bool", "boolean")}
    return frame.columns[[dtype in kinds for dtype in frame.dtypes]].tolist() if kinds else []


def indicators(frame: pd.DataFrame) -> dict[str, tuple[Any, str]]:
    """The variable and category of each such column. Of two categories, the second says it all."""
    found = {}
    for name in categorical(frame):
        levels = frame[name].astype("category").cat.categories
        for level in levels[1:] if len(levels) == 2 else levels:
            found[f"{name}={level}"] = name, str(level)
    return found


def with_indicators(frame: pd.DataFrame, wanted: list[Any] | None = None) -> pd.DataFrame:
    """Numbers only: all of `frame`, or else the `wanted` columns, NaN where it has no such."""
    if not (names := categorical(frame)):
        return frame if wanted is None else frame.reindex(columns=wanted)
    sources = indicators(frame) if wanted is None else _sources(wanted, set(names))
    text = {name: frame[name].astype(str).to_numpy() for name, _ in set(sources.values())}
    columns = {
        column: np.where(frame[name].isna(), np.nan, text[name] == level)
        for column, (name, level) in sources.items()
    }
    numbers = pd.concat([frame.drop(columns=names), pd.DataFrame(columns, frame.index)], axis=1)
    return numbers if wanted is None else numbers.reindex(columns=wanted)


def _sources(wanted: list[Any], names: set[Any]) -> dict[str, tuple[Any, str]]:
    by_text, found = {str(name): name for name in names}, {}
    for column in map(str, wanted):
        for i in (i for i, character in enumerate(column) if character == "="):
            if column[:i] in by_text:
                found[column] = by_text[column[:i]], column[i + 1 :]
    return found
