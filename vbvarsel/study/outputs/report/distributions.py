"""Every variable by cluster, small enough for the page to hold twenty thousand.

A number is one byte, its place between the variable's least and greatest value. Each variable has
its boxes, and the best have their samples too. These are sorted, so none can be traced to its id.
"""

import base64
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import BLOCK_CELLS, categorical

MAX_POINTS = 500_000
MISSING = 255


def distributions(
    data: pd.DataFrame, clusters: Integers, order: Integers, frequencies: pd.DataFrame | None
) -> dict[str, Any]:
    """For page.js, with the variables in the given `order`."""
    members = [clusters == k for k in np.unique(clusters)]
    has_numbers = ~data.columns.isin(categorical(data))
    step, with_points = max(1, BLOCK_CELLS // len(data)), MAX_POINTS // len(data)
    ranges, boxes, points = [], [], []
    for start in range(0, len(order), step):
        columns = order[start : start + step]
        values, numeric = np.full((len(columns), len(data)), np.nan), has_numbers[columns]
        values[numeric] = data.iloc[:, columns[numeric]].to_numpy(np.float64).T
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        places = (values - low[:, None]) / np.where(high > low, high - low, 1)[:, None]
        groups = [np.sort(places[:, rows]) for rows in members]
        ranges.append(np.c_[low, high].astype("<f8").tobytes())
        boxes.append(_bytes(np.hstack([_box(group) for group in groups])))
        points.append(_bytes(np.hstack([g[: max(0, with_points - start)] for g in groups])))
    shares: dict[str, dict[str, list[float | None]]] = {}
    if frequencies is not None:
        rounded = frequencies.round(3).astype(object).where(frequencies.notna(), None)
        for (variable, category), row in zip(rounded.index, rounded.to_numpy(), strict=True):
            shares.setdefault(variable, {})[category] = row.tolist()
    packed = {"ranges": ranges, "boxes": boxes, "points": points}
    return {
        **{name: base64.b64encode(b"".join(parts)).decode() for name, parts in packed.items()},
        "sizes": [int(rows.sum()) for rows in members],
        "shares": [[name, list(own.items())] for name, own in shares.items()],
    }


def _box(ordered: Floats) -> Floats:
    """The least value, the quartiles and the greatest, of rows sorted with NaN last."""
    places = np.maximum((~np.isnan(ordered)).sum(axis=1) - 1, 0)[:, None] * np.linspace(0, 1, 5)
    below, above = (
        np.take_along_axis(ordered, whole(places).astype(int), 1) for whole in (np.floor, np.ceil)
    )
    return np.asarray(below + (above - below) * (places % 1))


def _bytes(places: Floats) -> bytes:
    return np.nan_to_num(np.round(places * (MISSING - 1)), nan=MISSING).astype(np.uint8).tobytes()
