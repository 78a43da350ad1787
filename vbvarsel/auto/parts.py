"""The data cut into parts, one for each layer and kind of variable, and how each part is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.coding.categories import Binary, Nominal
from vbvarsel.auto.coding.interface import Coder
from vbvarsel.auto.coding.profiles import Profiles
from vbvarsel.auto.coding.ranks import Ranks
from vbvarsel.auto.coding.units import (
    PROBED_VARIABLES,
    correlated_throughout,
    leading_variables,
    look_shared,
    variances,
)
from vbvarsel.auto.products import column_chunks


@dataclass(frozen=True)
class Columns:
    """What is known of the columns before their values are seen."""

    n_levels: Integers  # 0 for a number
    layer: Integers
    units: Sequence[str]  # the setting of each layer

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


@dataclass(frozen=True)
class Categories(Part):
    kind: type[Binary] | type[Nominal]

    @cached_property
    def coder(self) -> Binary | Nominal:
        return self.kind.learn(self.X, self.columns)


@dataclass(frozen=True)
class Numbers(Part):
    variance: Floats
    shared: bool  # whether they have one unit

    def most_variable(self, n: int) -> Integers:
        return self.columns[np.argsort(-self.variance, kind="stable")[:n]]

    @cached_property
    def correlated(self) -> bool:
        columns = self.most_variable(PROBED_VARIABLES) if self.shared else self.columns
        return correlated_throughout(self.X, columns)

    @property
    def as_profiles(self) -> bool:
        return self.shared and self.correlated

    @cached_property
    def ranked(self) -> Integers:
        """The columns that are fitted if these are not read as profiles."""
        if self.shared:
            return leading_variables(self.X, self.columns, self.variance)
        return self.columns

    @cached_property
    def coder(self) -> Profiles | Ranks:
        if self.as_profiles:
            return Profiles.learn(self.X, self.columns)
        return Ranks.learn(self.X, self.ranked)


def find_parts(X: Floats, columns: Columns) -> list[Part]:
    variance = variances(X, np.arange(X.shape[1]))
    parts: list[Part] = []
    for layer, units in enumerate(columns.units):
        own = (columns.layer == layer) & (variance > 0)
        if (numbers := own & (columns.n_levels == 0)).any():
            shared = look_shared(variance[numbers]) if units == "auto" else units == "shared"
            parts.append(Numbers(X, layer, np.flatnonzero(numbers), variance[numbers], shared))
        if (binary := own & (columns.n_levels == 2)).any():
            parts.append(Categories(X, layer, np.flatnonzero(binary), Binary))
        if (nominal := own & (columns.n_levels > 2)).any():
            parts.append(Categories(X, layer, np.flatnonzero(nominal), Nominal))
    return parts
