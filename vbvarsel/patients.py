"""Samples of one patient are no separate evidence."""

from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.alignment import aligned
from vbvarsel.arrays import Integers, Mask


def patient_codes(patients: Any, X: Any) -> Integers | None:
    """A number from 0 for each row of X, or None if no patient has two samples."""
    if patients is None:
        return None
    ids = np.asarray(aligned(patients, X, "patients"), dtype=object)
    if ids.shape != (len(X),):
        raise ValueError(f"patients must name one for each of {len(X)} samples; it has {ids.size}.")
    if (unknown := pd.isna(ids)).any():
        raise ValueError(f"patients names none for row {unknown.argmax()}.")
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
