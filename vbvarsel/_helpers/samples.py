"""Pair rows by their samples' ids, and tell which samples are from one patient."""

from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Integers, Mask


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


def patient_codes(patients: Any, X: Any) -> Integers | None:
    """A number from 0 for each row of X, or None if no patient has two samples."""
    if patients is None:
        return None
    ids = np.asarray(aligned(patients, X, "patients"), dtype=object)
    if ids.shape != (len(X),):
        raise ValueError(f"patients needs one id for each of {len(X)} samples, not {ids.size}.")
    if (unknown := pd.isna(ids)).any():
        raise ValueError(f"patients has a missing id in row {unknown.argmax()}.")
    codes = np.unique(ids.astype(str), return_inverse=True)[1]
    return codes if codes.max() + 1 < len(codes) else None


def one_per_patient(patients: Any, clusters: Any = None) -> Mask:
    """Marks each patient's first sample, or with `clusters` their first in each cluster.

    Parameters
    ----------
    patients
        Each sample's patient. With None, every sample of `clusters` is a patient of its own.
    clusters
        Each sample's cluster. A Series is matched to the patients by id.

    Examples
    --------
    >>> one_per_patient(["a", "a", "b", "b"], [1, 1, 1, 2]).tolist()
    [True, False, True, True]
    """
    codes = patient_codes(patients, patients)
    if codes is None:
        return np.ones(len(clusters if patients is None else patients), dtype=bool)
    within = 0 if clusters is None else np.asarray(aligned(clusters, patients, "clusters"))
    return np.asarray(~pd.DataFrame({"patient": codes, "cluster": within}).duplicated())


def drawn_per_patient(
    rows: Integers, patients: Integers | None, rng: np.random.Generator
) -> Integers:
    """One of these rows for each patient, at random. Without patients, all of them."""
    if patients is None:
        return rows
    rows = rng.permutation(rows)
    return rows[one_per_patient(patients[rows])]
