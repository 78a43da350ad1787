"""What the analyses share: the data as numbers, and their means and variances by cluster.

A categorical variable becomes columns of 0 and 1.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats, Integers, Mask, with_plain_nans
from vbvarsel._helpers.samples import aligned, has_index

MAX_CODES = 12  # a covariate with at most this many whole numbers is taken as categories
NAMES_A_GROUP = re.compile(r"(?i)batch|plate|site|cent(er|re)|study|chip|slide|lane|\brun|cohort")
N_FOLDS = 5
BLOCK_CELLS = 2**22


def categorical(frame: pd.DataFrame) -> list[Any]:
    """The columns of dtype category or bool."""
    kinds = {dtype for dtype in set(frame.dtypes) if dtype.name in ("category", "bool", "boolean")}
    return frame.columns[[dtype in kinds for dtype in frame.dtypes]].tolist() if kinds else []


def indicators(frame: pd.DataFrame) -> dict[str, tuple[Any, str]]:
    """The variable and category of each 0/1 column. Of two categories, only the second has one."""
    found = {}
    for name in categorical(frame):
        levels = frame[name].astype("category").cat.categories
        for level in levels[1:] if len(levels) == 2 else levels:
            found[f"{name}={level}"] = name, str(level)
    return found


def with_indicators(frame: pd.DataFrame, wanted: list[Any] | None = None) -> pd.DataFrame:
    """Numbers only: all of `frame`, or else the `wanted` columns, with NaN for any absent."""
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


def as_frame(data: ArrayLike | pd.DataFrame) -> pd.DataFrame:
    """The data as a frame whose missing values are plain NaN. It is copied only if they are not."""
    if not isinstance(data, pd.DataFrame):
        return pd.DataFrame(with_plain_nans(np.asarray(data)))
    for dtype in {np.dtype(np.float32), np.dtype(np.float64)} & set(data.dtypes):
        columns = np.flatnonzero(data.dtypes == dtype)
        values = (data if len(columns) == data.shape[1] else data.iloc[:, columns]).to_numpy()
        if (plain := with_plain_nans(values)) is not values:
            data = data.copy()
            data.iloc[:, columns] = plain
    return data


def one_each(clusters: ArrayLike, data: Any) -> Integers:
    """A cluster for each row of `data`, or for that many rows if it is a number."""
    labels = np.asarray(aligned(clusters, data, "clusters"))
    n_samples = data if isinstance(data, int) else len(data)
    if labels.shape != (n_samples,):
        raise ValueError(f"The data have {n_samples} samples, and the clusters {labels.size}.")
    return labels


def checked(data: ArrayLike | pd.DataFrame, clusters: ArrayLike) -> tuple[pd.DataFrame, Integers]:
    """The data as a frame of numbers, and a cluster for each of its rows."""
    frame = with_indicators(as_frame(data))
    return frame, one_each(clusters, frame if has_index(data) else len(frame))


def columns_of(data: ArrayLike | pd.DataFrame, variables: list[Any]) -> Floats:
    """The values of these columns of `checked`, with NaN for one that is absent."""
    return with_indicators(as_frame(data), variables).to_numpy(np.float64)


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


def column_blocks(n_rows: int, n_columns: int) -> list[slice]:
    """Runs of columns that are small enough to copy. There is at least one."""
    step = max(1, BLOCK_CELLS // max(n_rows, 1))
    return [slice(start, start + step) for start in range(0, max(n_columns, 1), step)]


def by_blocks(
    data: pd.DataFrame, summarise: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    """`summarise` gives a row for each column. Pandas would copy all of a wide frame for that."""
    return pd.concat([summarise(data.iloc[:, columns]) for columns in column_blocks(*data.shape)])


def folds(groups: Integers, rng: np.random.Generator) -> Iterator[Mask]:
    """The samples to hold out in turn, with each group spread evenly."""
    order = np.lexsort((rng.random(len(groups)), groups))
    fold = np.argsort(order) % N_FOLDS
    return (fold == i for i in range(min(N_FOLDS, len(groups))))


@dataclass(frozen=True)
class Moments:
    """Sums over each group, groups x variables, of the values minus `origin`."""

    origin: Floats
    counts: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, X: Floats, groups: Integers, n_groups: int, origin: Floats | None = None) -> Self:
        """`groups` count from 0, and -1 leaves a sample out."""
        rows = np.flatnonzero(groups >= 0)
        members = (groups[rows] == np.arange(n_groups)[:, None]).astype(np.float64)
        centre = np.empty(X.shape[1]) if origin is None else origin
        tables = np.empty((3, n_groups, X.shape[1]))
        for columns in column_blocks(len(rows), X.shape[1]):
            block = X[rows, columns].astype(np.float64, copy=False)
            seen = ~np.isnan(block)
            if origin is None:
                centre[columns] = block.sum(axis=0, where=seen) / np.maximum(seen.sum(axis=0), 1)
            block -= centre[columns]
            block[~seen] = 0
            tables[:, :, columns] = members @ seen, members @ block, members @ block**2
        return cls(centre, *tables)

    def without(self, X: Floats, groups: Integers, held_out: Mask) -> Self:
        part = self.of(X, np.where(held_out, groups, -1), len(self.counts), self.origin)
        left = self.counts - part.counts, self.sums - part.sums, self.squares - part.squares
        return type(self)(self.origin, *left)

    def take(self, columns: Any) -> Self:
        tables = (table[:, columns] for table in (self.counts, self.sums, self.squares))
        return type(self)(self.origin[columns], *tables)

    @property
    def mean(self) -> Floats:
        return np.asarray(self.origin + self.sums.sum(0) / np.maximum(self.counts.sum(0), 1))

    @property
    def means(self) -> Floats:
        """Each group's mean, or the overall mean where the group has no value."""
        own = self.origin + self.sums / np.maximum(self.counts, 1)
        return np.where(self.counts > 0, own, self.mean)

    @property
    def variance(self) -> Floats:
        n = np.maximum(self.counts.sum(axis=0), 1)
        return np.asarray(self.squares.sum(axis=0) / n - (self.mean - self.origin) ** 2).clip(0)

    @property
    def within(self) -> Floats:
        """The pooled variance. One sample's worth of the total variance keeps it above 0."""
        freedom = np.maximum(self.counts - 1, 0).sum(axis=0)
        scatter = (self.squares - self.sums**2 / np.maximum(self.counts, 1)).clip(0)
        pooled = (scatter.sum(axis=0) + self.variance) / (freedom + 1)
        return np.where(pooled > 0, pooled, np.inf)

    def best(self, n: int) -> Integers:
        """Up to n variables, each group choosing in turn the one that sets it apart most."""
        variance = self.within
        apart = self.counts * (self.means - self.mean) ** 2 / variance
        top = np.argsort(-apart, axis=1)[:, :n]
        chosen = pd.unique(top.T.ravel())
        return np.asarray(chosen[np.isfinite(variance[chosen])][:n])
