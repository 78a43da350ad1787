"""The encoded data, in the form that each step of the search needs.

Step 1 proposes splits of points (`views`), step 2 tests for gaps in `measurements`, and step 3
fits the mixture to scores (`data`).
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.classifier import Encoding
from vbvarsel.auto.coding import Measurements, Ranks
from vbvarsel.auto.constants import DIRECTION_VARIABLES, LEADING_VARIABLES
from vbvarsel.auto.gaps import effect_sizes
from vbvarsel.auto.layers import Positions, joint_positions, side_by_side, weigh_layers
from vbvarsel.auto.model import Data
from vbvarsel.auto.parts import Columns, Numbers, Part, find_parts

FLOAT64_CELLS = 2**19  # larger data are held in float32


@dataclass(frozen=True)
class EncodedData:
    X: Floats  # minus the effects of any covariates
    columns: Columns
    markers: Integers = field(default_factory=lambda: np.empty(0, np.intp))

    def with_markers(self, markers: Integers) -> Self:
        """A copy whose profiles for the mixture have these columns besides the most variable."""
        if not len(markers):
            return self
        encoded = copy.copy(self)  # keeps the cached properties
        vars(encoded).update(markers=markers)
        for outdated in ("encoding", "data"):
            vars(encoded).pop(outdated, None)
        return encoded

    def markers_of(self, clusters: Sequence[Mask], rows: Integers | slice) -> Integers:
        """The columns of a wide profile that best tell each cluster from the other `rows`."""
        found = [np.empty(0, np.intp)]
        for part in self.kept:
            if clusters and isinstance(part, Numbers) and part.wide:
                values = np.nan_to_num(part.measurements.values[rows])
                effects = np.abs([effect_sizes(values, c, ~c) for c in clusters])
                found += list(part.wide.columns[np.argsort(-effects)[:, :DIRECTION_VARIABLES]])
        return np.unique(np.concatenate(found))

    @cached_property
    def parts(self) -> list[Part]:
        return find_parts(self.X, self.columns)

    @cached_property
    def layer_weights(self) -> dict[int, float]:
        if len(self._layers) > 1:
            return weigh_layers(self._layers, self._layer_positions)
        return dict.fromkeys(self._layers, 1.0)

    @cached_property
    def kept(self) -> list[Part]:
        """The parts whose layer has a weight."""
        return [part for part in self.parts if self.layer_weights[part.layer]]

    @cached_property
    def correlated(self) -> bool:
        """Whether the data are like omics: numbers in one unit that are correlated throughout.

        With several layers the unit does not matter, since any such layer would outweigh the
        evidence of the others.
        """
        numbers = [part for part in self.kept if isinstance(part, Numbers)]
        return any((p.shared or len(self._layers) > 1) and p.correlated for p in numbers)

    @property
    def views(self) -> list[Floats]:
        """The samples as points: on the leading variables, then on any wider searched set."""
        if not self.parts:
            return [np.empty((len(self.X), 0))]
        has_wide = any(isinstance(part, Numbers) and part.wide for part in self.kept)
        if len(self._layers) == 1:
            return [side_by_side(self.parts, wide=wide) for wide in (False, True)[: 1 + has_wide]]
        layers = [self._layer_positions]
        if has_wide:
            layers.append({k: Positions.of(parts, wide=True) for k, parts in self._layers.items()})
        return [joint_positions(positions, self.layer_weights) for positions in layers]

    @property
    def measurements(self) -> Measurements:
        if not self.parts:
            return Measurements(*np.zeros((2, len(self.X), 1)))
        if len(self.kept) == 1:
            return self.kept[0].measurements
        return Measurements(*map(np.hstack, zip(*(p.measurements for p in self.kept), strict=True)))

    @cached_property
    def encoding(self) -> Encoding:
        if not self.parts:
            return Encoding((Ranks(np.empty(0, np.intp), np.empty((0, 1))),), np.ones(1))
        coders = tuple(part.coder_with(self.markers) for part in self.kept)
        weights = np.ones(len(self.kept))
        if self.correlated:  # then a wide part must not outweigh the others by its width
            for i, part in enumerate(self.kept):
                width = max(len(part.coder.columns), LEADING_VARIABLES)
                weights[i] = self.layer_weights[part.layer] * LEADING_VARIABLES / width
        return Encoding(coders, weights)

    @cached_property
    def data(self) -> Data:
        is_small = len(self.X) * len(self.encoding.columns) <= FLOAT64_CELLS
        return self.encoding.encode(self.X, np.float64 if is_small else np.float32)

    @cached_property
    def _layers(self) -> dict[int, list[Part]]:
        return {part.layer: [p for p in self.parts if p.layer == part.layer] for part in self.parts}

    @cached_property
    def _layer_positions(self) -> dict[int, Positions]:
        return {layer: Positions.of(parts) for layer, parts in self._layers.items()}
