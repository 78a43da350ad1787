"""Whether variables share a unit, and what their variances then say. No clusters are needed."""

from math import sqrt

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.ranks import own_scores
from vbvarsel.auto.correlation import noise_edge, principal_components
from vbvarsel.auto.products import column_chunks
from vbvarsel.auto.spectrum import component_scores

UNITS = ("auto", "shared", "separate")
MIN_VARIABLES = 20  # fewer show neither a common unit nor a sample's level
MAX_SD_RATIO = 10.0  # of the 90th percentile to the median, for one unit
STANDS_OUT, STANDS_FAR_OUT = 2.0, 4.0  # times the median variance
MIN_STANDING_OUT = 5
MANY_VARIABLES, KEPT_OF_MANY = 5000, 2000
PROBED_SAMPLES, PROBED_VARIABLES = 1000, 300
LEADING_COMPONENTS = 8
HUGE = 1e300


def variances(X: Floats, columns: Integers) -> Floats:
    """Of each column's observed cells. Exactly 0 if they are all equal, or if there are none."""
    result = np.zeros(len(columns))
    for chunk in column_chunks(len(columns), len(X)):
        values = np.array(X[:, columns[chunk]], dtype=np.float64)
        values -= np.fmin.reduce(values, axis=0)
        missing = np.isnan(values)
        values[missing] = 0
        count = np.maximum(len(X) - np.count_nonzero(missing, axis=0), 1)
        squares = np.einsum("nj,nj->j", values, values)
        with np.errstate(over="ignore", invalid="ignore"):
            variance = squares / count - (values.sum(axis=0) / count) ** 2
        # Values of extreme size still vary, though their squares leave the range of floats.
        result[chunk] = np.fmin(variance, HUGE).clip(1 / HUGE) * values.any(axis=0)
    return result


def look_shared(variance: Floats) -> bool:
    """In mixed units, and in intensities or counts before logarithms, a few variances dwarf all."""
    if len(variance) < MIN_VARIABLES or not 1 / HUGE < variance.max() < HUGE:
        return False
    median, high = np.quantile(variance, [0.5, 0.9])
    return bool(high < MAX_SD_RATIO**2 * median and variance.max() < variance.sum() / 2)


def correlated_throughout(X: Floats, columns: Integers) -> bool:
    """Whether the variables are still correlated once their leading components are removed.

    A few clusters or factors on top of independent noise leave nothing behind. In omics data
    the correlation never ends, and a bound that assumes independence cannot choose K.
    """
    if len(columns) < MIN_VARIABLES:
        return False
    E = _probe(X, columns[_spaced(len(columns), PROBED_VARIABLES)])
    E = np.unique(E, axis=0)  # a sample entered twice would correlate every variable
    d = min(LEADING_COMPONENTS, min(E.shape) // 6)
    if d == 0:
        return False
    leading = np.linalg.qr(component_scores(E)[:, :d])[0]
    E -= leading @ (leading.T @ E)
    for axis in (1, 0) * 3:  # samples that are merely noisier than others are no correlation
        E /= np.maximum(np.linalg.norm(E, axis=axis, keepdims=True), 1e-12)
    a, b = len(E) - 1 - d, E.shape[1] - d
    # Marchenko and Pastur give the expected sum of squared correlations.
    excess = np.square(E.T @ E).sum() / (np.square(E).sum() ** 2 * (1 / a + 1 / b)) - 1
    return bool(excess > max(0.02, 6 / (a + b)))


def leading_variables(X: Floats, columns: Integers, variance: Floats) -> Integers:
    """The variables of outstanding variance, if they have a pattern that the others would drown.

    Otherwise all of them, or of very many those of largest variance, unless all have the same.
    """
    relative = variance / np.median(variance)
    # Sampling alone spreads variances further than this, unless they were standardised.
    if len(columns) > MANY_VARIABLES and np.quantile(relative, 0.9) > 1 + 1 / sqrt(len(X)):
        largest = np.sort(np.argsort(-relative, kind="stable")[:KEPT_OF_MANY])
        columns, relative = columns[largest], relative[largest]
    if np.count_nonzero(relative > STANDS_FAR_OUT) < MIN_STANDING_OUT:
        return columns
    outstanding = columns[relative > STANDS_OUT]
    E = _probe(X, outstanding)
    own = float(np.square(principal_components(E, 1)).sum())
    if own / len(E) < sqrt(2) * noise_edge(E.shape[1], len(E) - 1):
        return columns
    common = principal_components(_probe(X, columns), 1)[0]
    return outstanding if np.square(common @ E).sum() < own * (common @ common) / 2 else columns


def _probe(X: Floats, columns: Integers) -> Floats:
    """Normal scores of a bounded number of samples, without rows or columns that say nothing."""
    E = own_scores(
        X[np.ix_(_spaced(len(X), PROBED_SAMPLES), columns)], np.arange(len(columns))
    ).mean
    informative = np.abs(E) > 1e-6
    return np.asarray(E[np.ix_(informative.any(axis=1), informative.any(axis=0))], dtype=np.float64)


def _spaced(n: int, at_most: int) -> Integers:
    return np.linspace(0, n - 1, min(n, at_most)).round().astype(np.intp)
