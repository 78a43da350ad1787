"""One preparation for every cohort, so that none is tuned to its labels."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats


def prepare_omics(table: pd.DataFrame, scale: str | None) -> pd.DataFrame:
    """`scale` is "intensity" or "counts" for values that are yet to be logged."""
    X = table.to_numpy(dtype=float, copy=True)
    kept = np.isnan(X).mean(axis=0) < 0.5
    X, names = X[:, kept], table.columns[kept]
    gaps = np.isnan(X).any(axis=0)
    if gaps.any():
        X[:, gaps] = np.where(np.isnan(X[:, gaps]), np.nanmedian(X[:, gaps], axis=0), X[:, gaps])
    if scale == "counts":
        X = X / X.sum(axis=1, keepdims=True) * 1e6
    if scale:
        X = logged(X)
    if not np.isfinite(X).all():
        raise ValueError("it holds an infinite value, or a sample with no counts")
    varies = np.ptp(X, axis=0) > 0
    return pd.DataFrame(X[:, varies], index=table.index, columns=names[varies])


def logged(X: Floats) -> Floats:
    if X.min() < 0 and X.max() > 1000:  # microarray intensities less their background
        return np.log2(np.maximum(X, 10))
    X = np.maximum(X, 0)
    if (X == 0).any():
        X = X + (np.percentile(X[X > 0], 5) if X.max() <= 100 else 1)
    return np.log2(X)


def prepare_mixed(table: pd.DataFrame, nominal: Collection[str]) -> tuple[pd.DataFrame, list[int]]:
    """Nominal and two-valued columns as codes from 0, and which they are. Gaps stay."""
    if absent := [name for name in nominal if name not in table.columns]:
        raise ValueError(f"it has no column {absent[0]!r}")
    table = table.loc[:, table.nunique() > 1]
    numbers, categorical = {}, []
    for j, (name, values) in enumerate(table.items()):
        if name in nominal or values.nunique() == 2:
            codes = pd.factorize(values, sort=True)[0]
            numbers[name] = np.where(codes < 0, np.nan, codes)
            categorical.append(j)
        else:
            numbers[name] = values.astype(float).to_numpy()
    return pd.DataFrame(numbers, index=table.index), categorical
