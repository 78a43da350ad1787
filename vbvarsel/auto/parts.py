"""The data cut into parts, one for each layer and kind of variable, and how each part is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.coding.categories import Binary, Nominal
from vbvarsel.auto.coding.interface import Coder, Measurements
from vbvarsel.auto.coding.profiles import Profiles, one_sided_spread
from vbvarsel.auto.coding.ranks import Ranks, normal_scores
from vbvarsel.auto.coding.units import (
    correlated_throughout,
    look_shared,
    most_correlated,
    spaced,
    standardised,
    variances,
)
from vbvarsel.auto.constants import (
    ENOUGH_SAMPLES,
    LEADING_VARIABLES,
    MAX_VARIABLES,
    SEARCHED_VARIABLES,
)
from vbvarsel.auto.products import column_chunks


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
        """What the test for a gap looks at."""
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
        """The columns that are fitted if these are not read as profiles."""
        return np.sort(self.most_variable(MAX_VARIABLES)) if self.by_variance else self.columns

    @cached_property
    def coder(self) -> Profiles | Ranks:
        if self.as_profiles:
            return Profiles.learn(self.X, np.sort(self._by_reach[:LEADING_VARIABLES]))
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
            return Profiles.learn(self.X, np.sort(self._by_reach[: self.n_searched]))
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
    def _by_reach(self) -> Integers:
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
