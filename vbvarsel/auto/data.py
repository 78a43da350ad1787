"""The data as the mixture sees them: blocks of variables side by side, each with a weight."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Self

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.likelihoods.interface import Block


@dataclass(frozen=True)
class Data:
    """A block holds one layer's variables of one kind. Its weight multiplies its evidence."""

    blocks: tuple[Block, ...]
    weights: tuple[float, ...]

    @classmethod
    def of(cls, *blocks: Block) -> Self:
        return cls(blocks, (1.0,) * len(blocks))

    def __len__(self) -> int:
        return len(self.blocks[0])

    @cached_property
    def spans(self) -> list[slice]:
        """Where each block's variables stand among all."""
        ends = accumulate((block.n_variables for block in self.blocks), initial=0)
        return [slice(start, stop) for start, stop in pairwise(ends)]

    @property
    def n_variables(self) -> int:
        return int(self.spans[-1].stop)

    def of_samples(self, rows: Integers) -> Self:
        return replace(self, blocks=tuple(block.of_samples(rows) for block in self.blocks))

    def of_variables(self, keep: Mask) -> Self:
        return replace(
            self, blocks=tuple(block.of_variables(kept) for block, kept in self.cut(keep))
        )

    def cut(self, values: np.ndarray) -> list[tuple[Block, np.ndarray]]:
        """Each block with its share of one value per variable."""
        return [(block, values[span]) for block, span in zip(self.blocks, self.spans, strict=True)]

    def null_offset(self) -> Floats:
        return np.concatenate([block.null_offset() for block in self.blocks])

    def null_log_likelihood(self) -> float:
        return sum(
            float(block.null_log_density(np.full(block.n_variables, weight)).sum())
            for block, weight in zip(self.blocks, self.weights, strict=True)
        )

    def residuals(self, u: Floats) -> Floats:
        """The samples as one cluster, centred and scaled to unit variance, weighted by `u`."""
        parts = [block.residuals(u) for block in self.blocks]
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def per_residual(self, values: Floats) -> Floats:
        return np.concatenate([block.per_residual(some) for block, some in self.cut(values)])
