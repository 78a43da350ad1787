"""Divide the columns into parts, one for each layer and kind of variable, and choose encodings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.coding import (
    Binary,
    Coder,
    Measurements,
    Nominal,
    Profiles,
    Ranks,
    normal_scores,
    one_sided_spread,
)
from vbvarsel.auto.constants import (
    BEYOND_CHANCE,
    ENOUGH_SAMPLES,
    EXCESS_CORRELATION,
    LEADING_COMPONENTS,
    LEADING_VARIABLES,
    MAX_SD_RATIO,
    MAX_VARIABLES,
    MIN_VARIABLES,
    SEARCHED_VARIABLES,
)
from vbvarsel.auto.linear_algebra import (
    column_chunks,
    component_scores,
    principal_components,
    unit_length,
)

UNITS = ("auto", "shared", "separate")
HUGE = 1e300


@dataclass(frozen=True)
class Columns:
    """What is known of the columns before their values are seen."""

    n_levels: Integers  # 0 for a number
    layer: Integers
    units: Sequence[str]  # the setting of each layer
    n_searched: int = SEARCHED_VARIABLES  # of each profile; a stored search may have had fewer

    @property
    def numeric(self) -> Integers:
        return np.flatnonzero(self.n_levels == 0)


@dataclass(frozen=True)
class Part:
    X: Floats  # all the data
    layer: int
    columns: Integers  # those that vary

    @cached_property
    def measured(self) -> Mask:
        """The samples that have a value here."""
        chunks = column_chunks(len(self.columns), len(self.X))
        absent = [np.isnan(self.X[:, self.columns[chunk]]).all(axis=1) for chunk in chunks]
        return np.asarray(~np.all(absent, axis=0))

    @property
    def coder(self) -> Coder:
        raise NotImplementedError

    @property
    def measurements(self) -> Measurements:
        """The values that are tested for a gap."""
        raise NotImplementedError

    @property
    def positions(self) -> Floats:
        """The samples as centred points, whose distances say how alike they are.

        A typical number, or an even split in two, adds 1 to their variance.
        """
        return np.nan_to_num(self.measurements.values)

    @property
    def wide_positions(self) -> Floats | None:
        """The same on all the variables of `measurements`, if those are more."""
        return None

    def coder_with(self, markers: Integers) -> Coder:
        """A coder that has these columns of X too, if they are this part's."""
        return self.coder


@dataclass(frozen=True)
class Categories(Part):
    kind: type[Binary] | type[Nominal]

    @cached_property
    def coder(self) -> Binary | Nominal:
        return self.kind.learn(self.X, self.columns)

    @property
    def measurements(self) -> Measurements:
        return self.coder.measurements(self.X)


@dataclass(frozen=True)
class Numbers(Part):
    variance: Floats
    shared: bool  # whether they have one unit
    n_searched: int

    def most_variable(self, n: int) -> Integers:
        return self.columns[np.argsort(-self.variance, kind="stable")[:n]]

    @cached_property
    def correlated(self) -> bool:
        columns = self.most_variable(LEADING_VARIABLES) if self.shared else self.columns
        return correlated_throughout(self.X, columns)

    @property
    def as_profiles(self) -> bool:
        return self.shared and self.correlated

    @cached_property
    def by_variance(self) -> bool:
        """Whether a variable that varies more is the likelier to matter."""
        return self.shared and not standardised(self.variance, len(self.X))

    @cached_property
    def ranked(self) -> Integers:
        """The columns that are fitted if these are not encoded as profiles."""
        return np.sort(self.most_variable(MAX_VARIABLES)) if self.by_variance else self.columns

    @cached_property
    def coder(self) -> Profiles | Ranks:
        if self.as_profiles:
            return Profiles.learn(self.X, np.sort(self._by_spread[:LEADING_VARIABLES]))
        return Ranks.learn(self.X, self.ranked)

    def coder_with(self, markers: Integers) -> Profiles | Ranks:
        columns = np.union1d(self.coder.columns, np.intersect1d(markers, self.columns))
        if self.as_profiles and len(columns) > len(self.coder.columns):
            return Profiles.learn(self.X, columns)
        return self.coder

    @cached_property
    def wide(self) -> Profiles | None:
        """The profile in which gaps are looked for, if it has more variables than `coder`."""
        if self.as_profiles and min(len(self.columns), self.n_searched) > LEADING_VARIABLES:
            return Profiles.learn(self.X, np.sort(self._by_spread[: self.n_searched]))
        return None

    @cached_property
    def measurements(self) -> Measurements:
        if isinstance(self.coder, Profiles):
            return (self.wide or self.coder).measurements(self.X)
        return Measurements.of_ranks(self.X[:, self._leading_ranked])

    @property
    def wide_positions(self) -> Floats | None:
        return self.wide.positions(self.X) if self.wide else None

    @cached_property
    def _by_spread(self) -> Integers:
        if len(self.columns) <= LEADING_VARIABLES:
            return self.columns
        return self.columns[np.argsort(-one_sided_spread(self.X, self.columns), kind="stable")]

    @property
    def positions(self) -> Floats:
        if isinstance(self.coder, Profiles):
            return self.coder.positions(self.X)
        return normal_scores(self.X, self._leading_ranked).mean

    @cached_property
    def _leading_ranked(self) -> Integers:
        if len(self.columns) <= LEADING_VARIABLES:
            return self.columns
        if self.by_variance:
            return self.most_variable(LEADING_VARIABLES)
        scores = normal_scores(self.X[spaced(len(self.X), ENOUGH_SAMPLES)], self.columns).mean
        return self.columns[most_correlated(scores)[0][:LEADING_VARIABLES]]


def find_parts(X: Floats, columns: Columns) -> list[Part]:
    variance = variances(X, np.arange(X.shape[1]))
    parts: list[Part] = []
    for layer, units in enumerate(columns.units):
        varying = (columns.layer == layer) & (variance > 0)
        if (numbers := varying & (columns.n_levels == 0)).any():
            shared = look_shared(variance[numbers]) if units == "auto" else units == "shared"
            own = np.flatnonzero(numbers)
            parts.append(Numbers(X, layer, own, variance[own], shared, columns.n_searched))
        if (binary := varying & (columns.n_levels == 2)).any():
            parts.append(Categories(X, layer, np.flatnonzero(binary), Binary))
        if (nominal := varying & (columns.n_levels > 2)).any():
            parts.append(Categories(X, layer, np.flatnonzero(nominal), Nominal))
    return parts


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
    """Whether the variables seem to share a unit. Otherwise a few variances dwarf the rest.

    That happens with mixed units, and with intensities or counts that have not been logged.
    """
    if len(variance) < MIN_VARIABLES or not 1 / HUGE < variance.max() < HUGE:
        return False
    median, high = np.quantile(variance, [0.5, 0.9])
    return bool(high < MAX_SD_RATIO**2 * median and variance.max() < variance.sum() / 2)


def correlated_throughout(X: Floats, columns: Integers) -> bool:
    """Whether the variables are still correlated once their leading components are removed.

    A few clusters or factors on top of independent noise leave nothing behind. In omics data
    correlation remains in all components, and a bound that assumes independence cannot choose K.
    """
    if len(columns) < MIN_VARIABLES:
        return False
    E = _informative_scores(X, columns[spaced(len(columns), LEADING_VARIABLES)])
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


def _informative_scores(X: Floats, columns: Integers) -> Floats:
    """Normal scores of a bounded number of samples, without rows or columns that are all 0."""
    values = X[np.ix_(spaced(len(X), ENOUGH_SAMPLES), columns)]
    E = normal_scores(values, np.arange(len(columns))).mean
    informative = np.abs(E) > 1e-6
    return np.asarray(E[np.ix_(informative.any(axis=1), informative.any(axis=0))], dtype=np.float64)


def spaced(n: int, at_most: int) -> Integers:
    """Evenly spaced indices below n."""
    return np.linspace(0, n - 1, min(n, at_most)).round().astype(np.intp)
