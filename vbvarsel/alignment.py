"""Pair the rows of two objects by their ids where both have them, and else by position."""

from typing import Any

import numpy as np
import pandas as pd


def has_index(values: Any) -> bool:
    return isinstance(values, pd.Series | pd.DataFrame)


def aligned(values: Any, like: Any, name: str) -> Any:
    """`values` with a row for each row of `like`, in its order. `name` is for the messages.

    Pandas' default index 0, 1, 2, ... may be ids or mere positions. It counts as whichever fits,
    and is refused where both do and they disagree.
    """
    if not (has_index(values) and has_index(like)) or values.index.equals(like.index):
        return values
    # As text, since a trip through a file turns the id 7 into "7".
    own, wanted = (table.index.to_flat_index().astype(str) for table in (values, like))
    if own.equals(wanted):
        return values.set_axis(like.index)
    absent = wanted[~wanted.isin(own)]
    if len(own) == len(wanted) and (_is_default(values.index) or _is_default(like.index)):
        if len(absent):
            return values.set_axis(like.index)
        raise ValueError(
            f"{name} has the same row numbers as the samples, but in another order, and they may "
            "be ids or positions. To go by id use .loc, and to go by position use .to_numpy()."
        )
    if len(absent):
        raise ValueError(
            f"{name} lacks {len(absent):,} of the {len(wanted):,} ids, such as {absent[0]!r}. "
            "Leave those out of both, or use .to_numpy() if the order is the same."
        )
    if own.has_duplicates:
        raise ValueError(f"{name} has the id {own[own.duplicated()][0]!r} more than once.")
    return values.iloc[own.get_indexer(wanted)].set_axis(like.index)


def _is_default(index: "pd.Index[Any]") -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
