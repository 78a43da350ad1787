"""Whether variables share a unit, and what their variances then say. No clusters are needed."""

from math import sqrt

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.ranks import normal_scores
from vbvarsel.auto.constants import (
    BEYOND_CHANCE,
    ENOUGH_SAMPLES,
    EXCESS_CORRELATION,
    LEADING_COMPONENTS,
    LEADING_VARIABLES,
    MAX_SD_RATIO,
    MAX_VARIABLES,
    MIN_VARIABLES,
)
from vbvarsel.auto.products import column_chunks
from vbvarsel.auto.spectrum import component_scores, principal_components, unit_length

UNITS = ("auto", "shared", "separate")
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
    E = _probe(X, columns[spaced(len(columns), LEADING_VARIABLES)])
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
    return bool(excess > max(EXCESS_CORRELATION, BEYOND_CHANCE / (a + b)))


def standardised(variance: Floats, n_samples: int) -> bool:
    """Whether the variances are closer to one another than sampling alone would leave them."""
    return bool(variance.std() < variance.mean() / sqrt(n_samples))


def most_correlated(scores: Floats) -> tuple[Integers, Floats]:
    """The variables by their closest correlation with another, and those correlations.

    A few relevant variables among thousands barely tilt a component, but stand out in pairs.
    """
    examined = np.arange(scores.shape[1])
    if len(examined) > MAX_VARIABLES:
        leading = principal_components(scores, LEADING_COMPONENTS)
        examined = np.argsort(-np.square(leading @ scores).sum(axis=0))[:MAX_VARIABLES]
    variables = unit_length(scores[:, examined].T)
    correlations = variables @ variables.T
    np.fill_diagonal(correlations, 0)
    closest = np.abs(correlations, out=correlations).max(axis=0)
    order = np.argsort(-closest, kind="stable")
    return examined[order], closest[order]


def _probe(X: Floats, columns: Integers) -> Floats:
    """Normal scores of a bounded number of samples, without rows or columns that say nothing."""
    E = normal_scores(
        X[np.ix_(spaced(len(X), ENOUGH_SAMPLES), columns)], np.arange(len(columns))
    ).mean
    informative = np.abs(E) > 1e-6
    return np.asarray(E[np.ix_(informative.any(axis=1), informative.any(axis=0))], dtype=np.float64)


def spaced(n: int, at_most: int) -> Integers:
    return np.linspace(0, n - 1, min(n, at_most)).round().astype(np.intp)
